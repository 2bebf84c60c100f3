import assert from "node:assert/strict";
import { test } from "node:test";
import { HttpError } from "@crax/responses";
import { Router } from "@crax/routing";
import { render, SwaggerView, templates, TemplateView, ventoEngine } from "@crax/views";
import { Hono } from "hono";
import { answer, get, inFolder, setState } from "./fixtures.js";

const FILES = {
  "page.vto": "page {{ name }}",
  "one.vto": "one",
  "guide/two.html": "two",
  "private.vto": "private",
  "shared.vto": '{{ url("item", { id: 2 }) }} {{ request.method }} {{ params.id }} ' +
    '{{ query.get("q") }} {{ user.name }} {{ cspNonce }} {{ state.flash }} {{ basePath }}',
  "calls.vto": "{{ await load() }}",
  "api.vto": "{{ title }} {{ docsPath }} {{ documentUrl }}",
};
const withRouter = (use) =>
  inFolder(FILES, (directories) => use(new Router().use(templates({ directories })), directories));

class Page extends TemplateView {
  static template = "page.vto";
}

test(
  "a template view renders its context on GET",
  withRouter(async (router) => {
    class Named extends Page {
      get() {
        if (this.params.name === "json") return { a: 1 };
        if (this.params.name === "other") this.template = "one.vto";
        this.context = this.params;
      }
      post() {
        this.context.name = "again";
        return this.renderResponse({ status: 422, headers: { "x-a": "1" } });
      }
    }
    router.route("/", Page).route("/{name}", Named);
    assert.equal(
      (await router.fetch(get())).headers.get("content-type"),
      "text/html; charset=utf-8",
    );
    assert.deepEqual(await answer(router), [200, "page "]);
    assert.deepEqual(await answer(router, "/", "HEAD"), [200, ""]);
    assert.equal((await answer(router, "/", "POST"))[0], 405);
    assert.deepEqual(await answer(router, "/%3Cb%3E"), [200, "page &lt;b&gt;"]);
    assert.deepEqual(await answer(router, "/json"), [200, '{"a":1}']);
    assert.deepEqual(await answer(router, "/other"), [200, "one"]);
    assert.deepEqual(await answer(router, "/x", "POST"), [422, "page again"]);
  }),
);

test(
  "renderResponse can be overridden, and a view can be an error page",
  withRouter(async (router) => {
    class Missing extends Page {
      renderResponse() {
        this.context.name = "missing";
        return super.renderResponse();
      }
    }
    router.onError(404, Missing);
    assert.deepEqual(await answer(router, "/nope", "POST"), [404, "page missing"]);
  }),
);

test(
  "scope picks the template of a masquerade route, and nothing else",
  withRouter(async (router) => {
    class Manual extends Page {
      static scope = ["one.vto", "guide/two.html"];
    }
    router.route({ path: "/docs/", masquerade: true }, Manual).onError(404, () => "our page");
    const pages = {
      "": "page ",
      "/": "page ",
      "/one.vto": "one",
      "/one/": "one",
      "/guide/two.html": "two",
    };
    for (const [path, body] of Object.entries(pages)) {
      assert.deepEqual(await answer(router, "/docs" + path), [200, body], path);
    }
    for (const path of ["private.vto", "guide", "guide%2F..%2Fprivate.vto", "length"]) {
      assert.deepEqual(await answer(router, "/docs/" + path), [404, "our page"]);
    }
  }),
);

test(
  "function handlers render, and templates see the request as it is by then",
  withRouter(async (router) => {
    router.use(setState({ user: { name: "reader" }, cspNonce: "n0", flash: "saved" }));
    router.get("/items/{id:int}", (_, info) => render(info, "shared.vto"), { name: "item" });
    router.get("/", (_, info) => render(info, "page.vto", { name: "x" }, { status: 202 }));
    const response = await router.fetch(get("/items/1?q=a"), { basePath: "/shop" });
    assert.equal(await response.text(), "/shop/items/2 GET 1 a reader n0 saved /shop");
    assert.deepEqual(await answer(router), [202, "page x"]);
  }),
);

test(
  "an expected error from a template's function is the answer",
  withRouter(async (router) => {
    const load = () => Promise.reject(new HttpError(410));
    router.get("/", (_, info) => render(info, "calls.vto", { load }));
    assert.deepEqual(await answer(router), [410, "Gone"]);
  }),
);

test("missing set-up is named", async () => {
  await assert.rejects(Page.fetch(get()), /"page.vto": the templates\(\) middleware has not run/);
  await assert.rejects(
    class Bare extends TemplateView {}.fetch(get()),
    /Bare: "template" is not set/,
  );
  assert.throws(() => templates({ engine: {} }), /no render method/);
  assert.throws(() => templates()(get(), () => {}), /no "state"/);
});

test("another engine gets the name, the functions and the request's data", async () => {
  const engine = { render: (name, data) => `${name} ${data.shout(data.request.method)}` };
  const middleware = templates({ engine, functions: { shout: (word) => `${word}!` } });
  assert.deepEqual(await answer(new Router().use(middleware).route("/", Page)), [
    200,
    "page.vto GET!",
  ]);
  assert.equal(templates({ engine }).engine, engine);
});

test(
  "engines and views work under Hono",
  withRouter(async (_, directories) => {
    class Alone extends Page {
      static engine = ventoEngine({ directories });
      get() {
        this.context = this.params;
      }
    }
    const app = new Hono();
    app.get("/", async (c) => c.html(await Alone.engine.render("page.vto", { name: "<" })));
    app.all("/:name", (c) => Alone.fetch(c.req.raw, { params: c.req.param() }));
    assert.deepEqual(await answer(app), [200, "page &lt;"]);
    assert.deepEqual(await answer(app, "/reader"), [200, "page reader"]);
    assert.equal((await answer(app, "/reader", "PUT"))[0], 405);
  }),
);

test("SwaggerView needs no engine and has no inline script", async () => {
  class Docs extends SwaggerView {
    static docsPath = "/api/docs/";
    static title = "Fish & <Chips>";
  }
  assert.deepEqual(Docs.meta, { methods: ["GET"], byMethod: {}, csrfExempt: true, hidden: true });
  const router = new Router().use(setState({ cspNonce: "n0" })).route("/", Docs);
  const page = await (await router.fetch(get(), { basePath: "/shop" })).text();
  assert.match(page, /<title>Fish &amp; &lt;Chips&gt;<\/title>/);
  assert.match(page, /<div id="swagger-ui" data-url="\/shop\/api\/docs\/openapi.json">/);
  assert.deepEqual(page.match(/<script.*/g), [
    '<script src="/shop/api/docs/swagger-ui-bundle.js" nonce="n0"></script>',
    '<script src="/shop/api/docs/swagger-init.js" nonce="n0"></script>',
  ]);
});

test(
  "a template can replace SwaggerView's page",
  withRouter(async (router) => {
    class Docs extends SwaggerView {
      static template = "api.vto";
    }
    assert.deepEqual(await answer(router.route("/", Docs)), [
      200,
      "API documentation /docs /docs/openapi.json",
    ]);
  }),
);
