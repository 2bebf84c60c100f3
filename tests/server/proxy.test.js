import assert from "node:assert/strict";
import { test } from "node:test";
import { openapi } from "@crax/endpoints";
import { Router } from "@crax/routing";
import { csrf, sessions } from "@crax/security";
import { requestHead, withServer } from "../support/loopback.js";
import { seededRandom } from "../support/random.js";

const router = new Router().route("/cart", async (request, { client, url }) => ({
  url: request.url,
  client: client.host,
  link: url("cart"),
  body: await request.text(),
}), { name: "cart", methods: ["POST"] });

const FORWARDED = {
  "x-forwarded-for": "203.0.113.7",
  "x-forwarded-proto": "https",
  "x-forwarded-host": "shop.example",
};

async function ask({ raw }, headers) {
  const client = raw(requestHead("POST /cart?a=1", { "content-length": 2, ...headers }) + "hi");
  const answer = await client.read(/}$|malformed$/);
  return answer.endsWith("}") ? JSON.parse(answer.split("\r\n\r\n")[1]) : answer.slice(9, 12);
}

test("a trusted proxy sets the scheme, host and client, and the base path feeds URLs", () =>
  withServer(router, { proxy: { trusted: ["loopback"], basePath: "/shop/" } }, async (server) => {
    assert.deepEqual(await ask(server, FORWARDED), {
      url: "https://shop.example/cart?a=1",
      client: "203.0.113.7",
      link: "/shop/cart",
      body: "hi",
    });
  }));

test("the same setting feeds cookies, CSRF and OpenAPI", async () => {
  const site = new Router().use(csrf()).use(sessions({ secret: crypto.randomUUID() }))
    .post("/login", (_request, { state }) => state.session.set("user", "reader"));
  site.mount("/docs", openapi(site, { info: { title: "Shop", version: "1" } }));
  const headers = { ...FORWARDED, origin: "https://shop.example" };
  const login = (url) => fetch(`${url}/login`, { method: "POST", headers });

  await withServer(
    site,
    { proxy: { trusted: ["loopback"], basePath: "/shop" } },
    async ({ url }) => {
      const cookie = (await login(url)).headers.get("set-cookie");
      assert.match(cookie, /; Secure/);
      assert.match(cookie, /; Path=\/shop\b/);
      const { servers } = await (await fetch(`${url}/docs/openapi.json`, { headers })).json();
      assert.match(servers[0].url, /^(https:\/\/shop\.example)?\/shop$/);
    },
  );
  await withServer(site, {}, async ({ url }) => assert.equal((await login(url)).status, 403));
});

test("forwarded headers are ignored without the setting, and from any other peer", async () => {
  for (const proxy of [undefined, { trusted: [] }, { trusted: ["10.0.0.0/8", "::/0"] }]) {
    await withServer(router, { proxy }, async (server) => {
      const { url, client } = await ask(server, FORWARDED);
      assert.deepEqual([url, client], ["http://localhost/cart?a=1", "127.0.0.1"]);
    });
  }
});

test("the client is the nearest address that is not a trusted proxy", () =>
  withServer(router, { proxy: { trusted: ["private", "2001:db8:1::/48"] } }, async (server) => {
    const cases = {
      "203.0.113.7, 10.0.0.2": "203.0.113.7",
      "203.0.113.7:4711": "203.0.113.7",
      "[2001:db8::7]:4711, 2001:db8:1::2": "2001:db8::7",
      "203.0.113.7, ::ffff:10.0.0.2": "203.0.113.7",
      "203.0.113.7, unknown, 10.0.0.2": "10.0.0.2",
      "192.168.0.9": "192.168.0.9",
      "": "127.0.0.1",
    };
    for (const [header, expected] of Object.entries(cases)) {
      assert.equal((await ask(server, { "x-forwarded-for": header })).client, expected, header);
    }
  }));

test("nothing that the client itself sent in those headers has an effect", () =>
  withServer(router, { proxy: { trusted: ["private"] } }, async (server) => {
    const random = seededRandom(7);
    const junk = ["10.0.0.1", "127.0.0.1", "198.51.100.1", "", "http", "other.example", "[", "::"];
    for (let round = 0; round < 30; round++) {
      const inner = random.integer(0, 2);
      const chain = (first, rest) =>
        [...random.list(0, 3, () => random.pick(junk)), first, ...Array(inner).fill(rest)].join(
          ",",
        );
      const { url, client } = await ask(server, {
        "x-forwarded-for": chain("203.0.113.7", "10.0.0.2"),
        "x-forwarded-proto": chain("https", "http"),
        "x-forwarded-host": chain("shop.example", "inner"),
      });
      assert.deepEqual([url, client], ["https://shop.example/cart?a=1", "203.0.113.7"]);
    }
  }));

test("a malformed forwarded scheme or host gives 400", () =>
  withServer(router, { proxy: { trusted: ["127.0.0.1"] } }, async (server) => {
    assert.equal(await ask(server, { "x-forwarded-proto": "file" }), "400");
    for (const host of ["a.example/admin?", "user@a.example", "a.example:99999"]) {
      assert.equal(await ask(server, { "x-forwarded-host": host }), "400", host);
    }
  }));
