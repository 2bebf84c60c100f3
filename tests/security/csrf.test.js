import assert from "node:assert/strict";
import { test } from "node:test";
import { Router } from "@crax/routing";
import { allowedHosts, csrf } from "@crax/security";
import { send } from "./visitor.js";

const crossSite = { "sec-fetch-site": "cross-site", origin: "https://other.example" };
const app = (options, meta) => new Router().use(csrf(options)).route("/", () => "done", { meta });
const status = async (router, headers, init) =>
  (await send(router, "/", { origin: "https://site.example", method: "POST", headers, ...init }))
    .status;

test("Sec-Fetch-Site decides, then Origin; with neither it is not a browser", async () => {
  const allowed = [{}, { "sec-fetch-site": "same-origin", origin: "null" }, {
    "sec-fetch-site": "none",
  }, { origin: "https://site.example" }];
  for (const headers of allowed) assert.equal(await status(app(), headers), 200);
  const refused = [
    crossSite,
    { "sec-fetch-site": "cross-site" },
    { "sec-fetch-site": "same-site", origin: "https://a.site.example" },
    ...["null", "", "http://site.example", "https://site.example:8443"].map((origin) => ({
      origin,
    })),
    { origin: "https://other.example", "x-forwarded-host": "other.example" },
  ];
  for (const headers of refused) {
    assert.equal(await status(app(), headers), 403, JSON.stringify(headers));
  }
  assert.equal(
    await status(app(), { origin: "https://site.example" }, { origin: "http://site.example" }),
    200,
  );
});

test("every unsafe method and content type is checked, and the reason is given", async () => {
  for (const method of ["GET", "HEAD", "OPTIONS"]) {
    assert.equal(await status(app(), crossSite, { method }), 200);
  }
  for (const method of ["POST", "PUT", "PATCH", "DELETE"]) {
    for (const type of ["application/json", "text/plain", "multipart/form-data"]) {
      const response = await send(app(), "/", {
        method,
        headers: { ...crossSite, "content-type": type },
      });
      assert.deepEqual([response.status, await response.text()], [
        403,
        `Cannot accept cross-origin ${method}: origin https://other.example is not trusted`,
      ]);
    }
  }
});

test("trusted origins and exempt routes pass", async () => {
  const byMethod = { byMethod: { POST: { csrfExempt: true } } };
  const open = [
    app({ trustedOrigins: [crossSite.origin] }),
    app({ trustedOrigins: [/https:\/\/\w+\.example/] }),
    app({}, { csrfExempt: true }),
    app({}, byMethod),
    app({ exempt: () => true }),
  ];
  for (const router of open) assert.equal(await status(router, crossSite), 200);
  assert.equal(await status(app({}, byMethod), crossSite, { method: "PUT" }), 403);
  assert.equal(await status(app({ exempt: () => Promise.resolve(false) }), crossSite), 403);
  for (const trustedOrigins of [["*"], [/.*/], ["null"]]) {
    assert.throws(() => csrf({ trustedOrigins }), /Cannot set up csrf/);
  }
});

test("allowedHosts matches names, subdomains and addresses on any port", async () => {
  const router = new Router().use(
    allowedHosts(["Site.example", "*.a.example", ".b.example", "[::1]", "bücher.example"]),
  ).get("/", () => "ok");
  const answer = (host) =>
    status(router, { "x-forwarded-host": "site.example" }, {
      method: "GET",
      origin: `http://${host}`,
    });
  for (
    const host of [
      "site.example:8000",
      "site.example.",
      "x.y.a.example",
      "b.example",
      "x.b.example",
      "[::1]:1",
      "xn--bcher-kva.example",
    ]
  ) assert.equal(await answer(host), 200, host);
  for (const host of ["x.site.example", "a.example", "xb.example", "site.example.other.test"]) {
    assert.equal(await answer("site.example"), 200);
    assert.equal(await answer(host), 400, host);
    assert.equal(await answer(host), 400, `${host} again`);
  }
  for (
    const hosts of [[], "site.example", ["*"], [""], [undefined], ["https://site.example"], [
      "site.example:80",
    ]]
  ) assert.throws(() => allowedHosts(hosts), /Cannot set up allowedHosts/);
});
