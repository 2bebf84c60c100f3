import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { Router } from "@crax/routing";
import {
  apiKeyAuth,
  basicAuth,
  basicAuthScheme,
  bearerAuth,
  constantTimeEqual,
  customAuth,
  tokenAuth,
} from "@crax/security";
import { send } from "./visitor.js";

const sent = (authorization) =>
  new Request("http://localhost/", { headers: authorization ? { authorization } : {} });
const basic = (text, encoding) => sent("Basic " + Buffer.from(text, encoding).toString("base64"));
const challenge = (value) => ({ status: 401, headers: { "www-authenticate": value } });

test("Bearer is accepted in any case, and anything else gets the challenge", () => {
  for (const header of ["Bearer a.b", "bearer a.b", "BEARER   a.b"]) {
    assert.equal(bearerAuth(sent(header)), "a.b");
  }
  for (
    const header of [
      "",
      "Bearer",
      "Bearer ",
      "Bearerx y",
      "Basic eDp5",
      "Bearer a b",
      "Bearer a, Bearer b",
    ]
  ) {
    assert.throws(() => bearerAuth(sent(header)), challenge("Bearer"), header);
  }
});

test("Basic splits at the first colon and reads UTF-8 or ISO 8859-1", () => {
  assert.deepEqual(basicAuth(basic("reader:a:ü")), { username: "reader", password: "a:ü" });
  assert.deepEqual(basicAuth(basic("é:", "latin1")), { username: "é", password: "" });
  for (const request of [sent(), basic("no colon"), sent("Basic eD*p5")]) {
    assert.throws(() => basicAuth(request), challenge('Basic realm="Restricted", charset="UTF-8"'));
  }
  assert.throws(
    () => basicAuthScheme({ realm: 'a"b' })(sent()),
    challenge('Basic realm="a\\"b", charset="UTF-8"'),
  );
  assert.throws(() => basicAuthScheme({ realm: "a\r\nb" }), /not printable ASCII/);
});

test("an API key is read from its own place only", () => {
  const request = new Request("http://localhost/?key=q%201", {
    headers: { key: "h", cookie: "key=c" },
  });
  assert.deepEqual(
    ["header", "query", "cookie"].map((place) => apiKeyAuth("key", { in: place })(request)),
    ["h", "q 1", "c"],
  );
  const empty = new Request("http://localhost/?key=", { headers: { key: "", cookie: "key=" } });
  for (const place of ["header", "query", "cookie"]) {
    assert.throws(() => apiKeyAuth("key", { in: place })(empty), challenge("APIKey"));
  }
  assert.throws(() => apiKeyAuth("key", { in: "body" }), /not header, query or cookie/);
  assert.throws(
    () => apiKeyAuth("key", { position: "query" }),
    /"position" is not one of its options/,
  );
});

test("different API keys never share a name", () => {
  const schemes = [
    apiKeyAuth("a-b"),
    apiKeyAuth("a_b"),
    ...["a-b", "a b", "a+b", "a.20.b"].map((key) => apiKeyAuth(key, { in: "query" })),
  ];
  const names = schemes.flatMap((scheme) => Object.keys(scheme.meta.securitySchemes));
  assert.equal(new Set(names).size, schemes.length);
  for (const name of names) assert.match(name, /^[\w.-]+$/);
});

test("a verified scheme gives the user; its optional form forgives only absence", async () => {
  const user = tokenAuth("Token").verify((token) => Promise.resolve(token === "t" && { id: 1 }));
  assert.deepEqual(await user(sent("Token t")), { id: 1 });
  assert.deepEqual(await user.optional(sent("Token t")), { id: 1 });
  assert.equal(await user.optional(sent()), null);
  await assert.rejects(user(sent()), challenge("Token"));
  for (const read of [user, user.optional]) {
    await assert.rejects(read(sent("Token u")), challenge('Token error="invalid_token"'));
  }
  assert.deepEqual(user.optional.meta.openapi.security, [{ TokenAuth: [] }, {}]);
});

test("as a guard it keeps the handler from running, and a custom page keeps the challenge", async () => {
  const { guard } = bearerAuth.verify((token) => constantTimeEqual(token, "t"));
  const router = new Router().use(guard).get("/", () => "inside").onError(401, () => "page");
  const refused = await send(router);
  assert.deepEqual(
    [refused.status, refused.headers.get("www-authenticate"), await refused.text()],
    [401, "Bearer", "page"],
  );
  assert.equal(
    await (await send(router, "/", { headers: { authorization: "Bearer t" } })).text(),
    "inside",
  );
  assert.equal((await guard(sent("Bearer u"), assert.fail)).status, 401);
});

test("a custom scheme reads anything, but not asynchronously", () => {
  const options = { name: "Method", securityScheme: {}, challenge: "Method" };
  assert.equal(customAuth({ ...options, read: (request) => request.method })(sent()), "GET");
  assert.throws(
    () => customAuth({ ...options, read: () => Promise.resolve(null) })(sent()),
    /gave a promise/,
  );
  assert.throws(() => customAuth({ ...options, name: "a b" }), /OpenAPI allows/);
});

test("constantTimeEqual compares any lengths, and nothing equals a missing secret", () => {
  assert.ok(constantTimeEqual("é", new TextEncoder().encode("é")));
  for (const pair of [["a", "b"], ["a", "aa"], ["", ""], [undefined, undefined], ["a", null]]) {
    assert.equal(constantTimeEqual(...pair), false);
  }
});
