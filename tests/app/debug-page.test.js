import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { HttpError, render, User } from "@crax/crax";
import { browserTest, withPage } from "../support/browser.js";
import { withServer } from "../support/loopback.js";
import { databases, SECRET, siteWith, textOf, withClient, withFolder } from "./support.js";

const asBrowser = { headers: { accept: "text/html" } };
const debugSite = (config) => siteWith({ debug: true, accessLog: false, ...config });
const pageFor = (thrown, { config, path = "/fail", headers } = {}) =>
  withClient(
    debugSite(config).get(["/fail", "/fail/{token}"], () => Promise.reject(thrown)),
    (client) => textOf(client.get(path, { headers: { ...asBrowser.headers, ...headers } })),
  );

test(
  "a browser sees the stack, the source and the request",
  browserTest,
  () =>
    withServer(debugSite(), {}, ({ url }) =>
      withPage(async (page) => {
        const response = await page.goto(`${url}/boom?colour=<img src=x>`);
        assert.equal(response.status(), 500);
        assert.equal(await page.textContent("h1"), "RangeError");
        assert.match(await page.textContent("details[open] mark"), /throw new RangeError\("Out of/);
        assert.match(await page.textContent("body"), /colour<img src=x>/);
        assert.equal(await page.locator("img").count(), 0);
        // The page's own policy lets its style through.
        assert.equal(await page.evaluate("getComputedStyle(document.body).fontSize"), "15px");
      })),
);

test("only a client on this machine sees it, and only in debug mode", async () => {
  const sees = (config, { request, ...options } = {}) =>
    withClient(debugSite(config), async (client) => {
      const response = await client.get("/boom", { headers: request });
      assert.equal(response.status, 500);
      return (await response.text()).includes("kettles");
    }, options);
  for (const clientHost of ["127.0.0.1", "::1", "::ffff:127.0.0.1"]) {
    assert.equal(await sees({}, { clientHost }), true);
  }
  assert.equal(await sees({ debug: false, debugPage: { allow: () => true } }), false);
  assert.equal(await sees({ debugPage: false }), false);
  assert.equal(await sees({}, { clientHost: "192.0.2.1" }), false);
  assert.equal(await sees({}, { baseUrl: "http://127.0.0.1.example" }), false);
  assert.equal(await sees({}, { request: { "x-forwarded-for": "127.0.0.1" } }), false);
  assert.equal(await sees({ cors: true }, { request: { origin: "https://other.example" } }), false);
  assert.equal(await sees({ debugPage: { allow: () => Promise.resolve(false) } }), false);
  const allow = (_request, { client }) => client.host === "192.0.2.1";
  assert.equal(await sees({ debugPage: { allow } }, { clientHost: "192.0.2.1" }), true);
  assert.doesNotMatch(
    await textOf(debugSite().fetch(new Request("http://localhost/boom"))),
    /kettles/,
  );
});

test("it comes before the project's 500 page, and leaves deliberate answers alone", () => {
  const app = debugSite().onError(500, () => "Sorry").get("/teapot", () => new HttpError(418));
  return withClient(app, async (client) => {
    assert.match(
      await textOf(client.get("/boom")),
      /^GET \/boom\n\nRangeError: Out of kettles\n +at /,
    );
    assert.equal(await textOf(client.get("/boom", { headers: { via: "1.1 proxy" } })), "Sorry");
    assert.equal((await client.get("/teapot")).status, 418);
  });
});

test("secrets are hidden in the request, the message and the source", async () => {
  const [bearer, cookie, query, param, database] = [1, 2, 3, 4, 5].map(() => crypto.randomUUID());
  const apiKey = "written-in-source";
  const error = new Error([SECRET, bearer, cookie, query, `mysql://app:${database}@db`].join(" "));
  const page = await pageFor(error, {
    config: { secret: SECRET },
    path: `/fail/${param}?api_key=${query}&author=editor`,
    headers: { authorization: `Bearer ${bearer}`, cookie: `a=b; session=${cookie}` },
  });
  for (const secret of [SECRET, bearer, cookie, query, param, database, apiKey]) {
    assert.ok(!page.includes(secret), secret);
  }
  assert.match(page, /const apiKey = &#34;\[hidden\]/);
  assert.match(page, /<th>author<td>editor/);
});

test("a secret's literal is hidden behind a type, as a fallback, and around quotes", async () => {
  const mark = crypto.randomUUID();
  const lines = [
    `const apiKey: string = "${mark}";`,
    `const mail = process.env.MAIL_TOKEN ?? "${mark}";`,
    `const mail = Deno.env.get("MAIL_TOKEN") || '${mark}';`,
    `headers.set("x-api-key", "${mark}");`,
    `if (password === "${mark}") {`,
    `password: "it's \\"${mark}",`,
    `fetch("https://mail.example/send?to=editor&access_token=${mark}");`,
  ];
  for (const line of lines) assert.ok(!(await pageFor(new Error(line))).includes(mark), line);
  const plain = `const title: string = "${mark}", token = next(), note = "${mark}";`;
  assert.equal((await pageFor(new Error(plain))).split(mark).length, 3);
});

test("causes, cycles and thrown values that are not errors are shown", async () => {
  const outer = new Error("Outer", { cause: new AggregateError([new TypeError("Inner")], "Many") });
  outer.cause.cause = outer;
  assert.match(await pageFor(outer), /Outer.*Caused by AggregateError.*Caused by TypeError/s);
  assert.match(await pageFor({ code: "<7>" }), /Thrown value.*&#60;7&#62;/s);
  assert.match(await pageFor(undefined), /Thrown value.*undefined/s);
});

test("text in a message cannot pass for a frame and show a file", () =>
  withFolder({ "private.js": "unrelated" + "-content" }, async (folder) => {
    const inner = new Error(`Bad name\n    at x (${join(folder, "private.js")}:1:1)`);
    assert.doesNotMatch(await pageFor(inner), /unrelated[-]content/);
  }));

test("a template's error shows the template's line", () =>
  withFolder({ "templates/page.vto": "<h1>\n{{ order.total }}\n" }, (root) => {
    const app = debugSite({ root }).get("/page", (_request, info) => render(info, "page.vto"));
    return withClient(app, async (client) => {
      const page = await textOf(client.get("/page", asBrowser));
      assert.match(page, /templates\/page.vto:2.*<mark><i>2<\/i>{{ order.total }}/s);
    });
  }));

test("an error from deep inside a query shows the project's own line", () => {
  const app = debugSite({ databases }).get("/filter", async () => {
    await User.query.where({ id: "seven" }).all();
  });
  return withClient(app, async (client) => {
    const page = await textOf(client.get("/filter", asBrowser));
    assert.match(page, /\d+ frames in libraries[^]*<details open>[^]*<mark>.*User\.query\.where/);
    assert.match(await textOf(client.get("/filter")), /debug-page\.test\.js/);
  });
});
