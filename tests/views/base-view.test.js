import assert from "node:assert/strict";
import { test } from "node:test";
import { HttpError, json } from "@crax/responses";
import { Router } from "@crax/routing";
import { BaseView, JSONView } from "@crax/views";
import { answer, get, hosts } from "./fixtures.js";

function returning(make) {
  class View extends BaseView {}
  for (const name of ["get", "post", "put", "patch", "delete"]) View.prototype[name] = make;
  return View;
}

test("each method has its default status, and a Response keeps its own", async () => {
  for (
    const [make, statuses, body] of [
      [() => ({ a: 1 }), [200, 201, 200, 200, 200], '{"a":1}'],
      [() => Promise.resolve("text"), [200, 201, 200, 200, 200], "text"],
      [() => Uint8Array.of(65), [200, 201, 200, 200, 200], "A"],
      [() => new Blob(["b"]), [200, 201, 200, 200, 200], "b"],
      [() => null, [200, 201, 200, 200, 200], "null"],
      [() => {}, [200, 201, 204, 204, 204], ""],
      [() => json(1), [200, 200, 200, 200, 200], "1"],
      [() => new HttpError(409), [409, 409, 409, 409, 409], "Conflict"],
      [() => new URL("http://localhost/next"), [307, 307, 307, 307, 307], ""],
    ]
  ) {
    for (const app of hosts(returning(make))) {
      for (const [index, method] of ["GET", "POST", "PUT", "PATCH", "DELETE"].entries()) {
        assert.deepEqual(
          await answer(app, "/", method),
          [statuses[index], body],
          `${method} ${make}`,
        );
      }
    }
  }
});

test("the router's converters apply, and keep a status of their own", async () => {
  class Money {}
  class Failure {}
  const router = new Router()
    .convert(Money, (_, init) => json("9.50", init))
    .convert(Failure, (_, init) => json("no", { status: 400, ...init }))
    .route("/money", returning(() => new Money()))
    .route("/failure", returning(() => new Failure()));
  assert.deepEqual(await answer(router, "/money", "POST"), [201, '"9.50"']);
  assert.deepEqual(await answer(router, "/failure", "POST"), [400, '"no"']);
  await assert.rejects(returning(() => new Map()).fetch(get()), /without a router/);
});

test("methods come from the class, with HEAD, OPTIONS and 405", async () => {
  class Notes extends BaseView {
    get() {
      return "notes";
    }
    post() {}
    secret() {}
  }
  assert.deepEqual(Notes.meta, { methods: ["GET", "POST"], byMethod: {} });
  for (const app of hosts(Notes)) {
    assert.deepEqual(await answer(app, "/", "HEAD"), [200, ""]);
    for (
      const [method, status] of [["OPTIONS", 204], ["PUT", 405], ["SECRET", 405], ["DISPATCH", 405]]
    ) {
      // Bun turns a method that it does not know into GET.
      if (get("/", {}, method).method !== method) continue;
      const response = await app.fetch(get("/", {}, method));
      assert.equal(response.status, status);
      assert.equal(response.headers.get("allow"), "GET, HEAD, POST, OPTIONS");
    }
  }
});

test("`methods` narrows, names custom methods, and cannot leave none", async () => {
  class Cache extends returning(() => "standard") {
    static methods = ["get", "PURGE", "TRACE"];
    purge() {
      return "purged";
    }
  }
  assert.deepEqual(Cache.meta.methods, ["GET", "PURGE"]);
  for (const app of hosts(Cache)) {
    assert.deepEqual(await answer(app, "/", "PURGE"), [200, "purged"]);
    assert.equal((await answer(app, "/", "POST"))[0], 405);
  }
  class Empty extends Cache {
    static methods = [];
  }
  assert.throws(() => hosts(Empty), /view Empty: "methods" is not a list of at least one/);
  assert.throws(() => hosts(class Bare extends BaseView {}), /view Bare: it defines none/);
});

test("head and options can be the view's own", async () => {
  class Probe extends returning(() => "get") {
    head() {
      return new Response(null, { status: 203 });
    }
    options() {
      return "options";
    }
  }
  for (const app of hosts(Probe)) {
    assert.deepEqual(await answer(app, "/", "HEAD"), [203, ""]);
    assert.deepEqual(await answer(app, "/", "OPTIONS"), [200, "options"]);
  }
});

test("each request has its own instance, with the request's data", async () => {
  class Item extends JSONView {
    async get(request, info) {
      assert.equal(this.request, request);
      assert.equal(this.info, info);
      assert.equal(this.state, info.state);
      this.context[this.params.id] = this.query.get("q");
      await Promise.resolve();
    }
  }
  const router = new Router().route("/{id:int}", Item);
  assert.deepEqual(await Promise.all([answer(router, "/1?q=a"), answer(router, "/2?q=b")]), [
    [200, '{"1":"a"}'],
    [200, '{"2":"b"}'],
  ]);
  const foreign = { params: { id: 3 }, url: new URL("http://localhost") };
  assert.deepEqual(await (await Item.fetch(get("/?q=c"), foreign)).json(), { 3: "c" });
});

test("a synchronous view makes no promise in a router", () => {
  assert.ok(hosts(class extends JSONView {})[1].fetch(get()) instanceof Response);
});

test("a static handler gets the instance as `this`, and its meta is listed", async () => {
  const meta = { openapi: { summary: "Create" } };
  class Items extends returning(() => "inherited") {
    static methods = ["GET", "POST"];
    static csrfExempt = true;
    static post = Object.assign(function (request, info) {
      return json([this instanceof Items, this.request === request, this.info === info]);
    }, { meta });
    static get meta() {
      return { ...super.meta, audit: true };
    }
  }
  assert.deepEqual(Items.meta, {
    methods: ["GET", "POST"],
    byMethod: { POST: meta },
    csrfExempt: true,
    audit: true,
  });
  class Override extends Items {
    post() {
      return "own";
    }
  }
  for (const app of hosts(Items)) {
    assert.deepEqual(await answer(app, "/", "POST"), [200, "[true,true,true]"]);
  }
  assert.deepEqual(await answer(Override, "/", "POST"), [201, "own"]);
  assert.deepEqual(Override.meta.byMethod, {});
});

test("dispatch wraps every method", async () => {
  class Stamped extends returning(() => "body") {
    async dispatch() {
      const response = await super.dispatch();
      response.headers.set("x-method", this.request.method);
      return response;
    }
  }
  assert.equal((await Stamped.fetch(get("/", {}, "PUT"))).headers.get("x-method"), "PUT");
});

test("alone, a view answers expected errors and lets others reach the host", async () => {
  const throwing = (error) => returning(() => Promise.reject(error));
  assert.deepEqual(await answer(throwing(new HttpError(410))), [410, "Gone"]);
  assert.deepEqual(await answer(throwing(json(1, { status: 402 }))), [402, "1"]);
  await assert.rejects(answer(throwing(new Error("fault"))), /fault/);
  await assert.rejects(answer(returning((_, info) => info.url("home"))), /has no router/);
  assert.throws(() => BaseView.fetch.call(undefined, get()), /bind/);
});

test("JSONView sends its context, through createContext", async () => {
  class Empty extends JSONView {}
  class Created extends JSONView {
    get = () => void (this.context.first = 1);
    async createContext() {
      this.context.second = await Promise.resolve(2);
      return super.createContext();
    }
    post() {}
  }
  class Assigned extends JSONView {
    createContext() {
      this.context = "text";
    }
  }
  class Other extends JSONView {
    get() {
      return "other";
    }
  }
  for (const index of [0, 1]) {
    assert.deepEqual(await answer(hosts(Empty)[index]), [200, "{}"]);
    assert.deepEqual(await answer(hosts(Created)[index]), [200, '{"first":1,"second":2}']);
    assert.deepEqual(await answer(hosts(Created)[index], "/", "POST"), [201, ""]);
    assert.deepEqual(await answer(hosts(Assigned)[index]), [200, '"text"']);
    assert.deepEqual(await answer(hosts(Other)[index]), [200, "other"]);
  }
  class PostOnly extends Created {
    static methods = ["POST"];
  }
  assert.equal((await answer(PostOnly))[0], 405);
});
