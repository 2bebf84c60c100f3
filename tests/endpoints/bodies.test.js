import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { deflateSync, gzipSync } from "node:zlib";
import {
  endpoint,
  readBody,
  readBytes,
  readForm,
  readJson,
  readText,
  requestScope,
} from "@crax/endpoints";
import { z } from "zod";
import { FORM, formData, post, postJson, quietRouter } from "./support.js";

const JSON_TYPE = "application/json";
const body = z.object({ name: z.string() });
const echo = (spec) => endpoint({ body, ...spec }, (input) => input.body);
const utf16 = (text) => Buffer.from(text, "utf16le");
const SAMPLE = '{\n"name": "Zoë"\n}\n';

async function refused(request, [status, message], spec) {
  const response = await echo(spec)(request);
  assert.match(await response.text(), message);
  assert.equal(response.status, status);
}

test("bodies as people save them give the clean result", async () => {
  const bodies = [
    [SAMPLE, "Application/JSON; charset=utf-8"],
    [SAMPLE, "application/vnd.api+json"],
    [Buffer.from("\uFEFF" + SAMPLE), JSON_TYPE],
    [SAMPLE.replaceAll("\n", "\r\n"), JSON_TYPE],
    [SAMPLE.replaceAll("\n", "\r"), JSON_TYPE],
    [utf16("\uFEFF" + SAMPLE), "application/json; charset=utf-8"],
    [utf16("\uFEFF" + SAMPLE).swap16(), JSON_TYPE],
    [utf16(SAMPLE), JSON_TYPE],
    [utf16(SAMPLE).swap16(), JSON_TYPE],
    [Buffer.from(SAMPLE, "latin1"), 'application/json; Charset="ISO-8859-1"'],
    ["name=Zo%C3%AB\r\n", FORM],
    ["name=Zoë", FORM],
    ["name=Zo%EB", `${FORM}; charset=windows-1252`],
    [Buffer.from("\uFEFFname=Zo%C3%AB"), FORM],
    [utf16("\uFEFFname=Zo%C3%AB"), FORM],
  ];
  for (const [index, [bytes, type]] of bodies.entries()) {
    const response = await echo()(post(bytes, type));
    assert.equal(await response.text(), '{"name":"Zoë"}', `case ${index}`);
  }
});

test("a body that cannot be read names the cause", async () => {
  await refused(post('{"name": ', JSON_TYPE), [400, /not valid JSON/]);
  await refused(post(Buffer.from(SAMPLE, "latin1"), JSON_TYPE), [400, /not valid UTF-8/]);
  await refused(post("name=Zo%EB", FORM), [400, /field "name" is not valid UTF-8/]);
  await refused(post(SAMPLE, "application/json; charset=ebcdic"), [415, /charset "ebcdic"/]);
  await refused(post(Buffer.from([255, 254, 0, 0, 49, 0, 0, 0]), JSON_TYPE), [415, /utf-32/]);
  await refused(post(SAMPLE, "text/plain"), [415, /"text\/plain", expected application\/json/]);
  await refused(post(Buffer.from(SAMPLE)), [415, /Content-Type is missing/]);
  await refused(post(SAMPLE, FORM), [415, /JSON sent as a form/]);
  await refused(post("name=a", FORM), [415, /expected application\/json$/], { bodyType: "json" });
  const headers = { "content-encoding": "compress" };
  await refused(post(gzipSync(SAMPLE), JSON_TYPE, { headers }), [415, /Encoding "compress"/]);
});

const packed = (bytes, type, encoding = "gzip") =>
  post(bytes, type, { headers: { "content-encoding": encoding } });

async function multipartBytes(...entries) {
  const response = new Response(formData(...entries));
  const type = response.headers.get("content-type");
  return [Buffer.from(await response.arrayBuffer()), type];
}

test("a compressed body is read, whatever its type", async () => {
  const bodies = [
    [SAMPLE, JSON_TYPE],
    ["name=Zo%C3%AB", FORM],
    await multipartBytes(["name", "Zoë"]),
  ];
  for (const [plain, type] of bodies) {
    const halves = [plain.slice(0, 5), plain.slice(5)].map((half) => gzipSync(half));
    const ways = [[gzipSync(plain), "GZIP"], [deflateSync(plain), "deflate"], [
      Buffer.concat(halves),
    ]];
    for (const [bytes, encoding] of ways) {
      assert.equal(await (await echo()(packed(bytes, type, encoding))).text(), '{"name":"Zoë"}');
    }
    await refused(packed(gzipSync(plain).subarray(0, 20), type), [400, /not valid gzip/]);
  }
  assert.deepEqual(await readJson(packed(gzipSync("[1]"), JSON_TYPE)), [1]);
  assert.equal(await readText(packed(gzipSync("Zoë"), "text/plain")), "Zoë");
  assert.equal(await readText(packed("", "text/plain")), "");
  await refused(packed(gzipSync("{"), JSON_TYPE), [400, /not valid JSON/]);
});

test("a signature is checked on the compressed bytes, and the endpoint still binds them", async () => {
  const request = packed(gzipSync(SAMPLE), JSON_TYPE);
  assert.ok(gzipSync(SAMPLE).equals(await readBytes(request)));
  assert.equal((await echo()(request)).status, 200);
});

test("the size limit applies to what a body expands to", async () => {
  const long = "x".repeat(2e6);
  const bodies = [
    [`{"name":"${long}"}`, JSON_TYPE],
    [`name=${long}`, FORM],
    await multipartBytes(["name", "a"], ["file", new File([long], "a.txt")]),
  ];
  for (const [plain, type] of bodies) {
    await refused(packed(gzipSync(plain), type), [413, /expands to more than .* 1048576 bytes/]);
    const roomy = echo({ limits: { bodySize: 3e6 } });
    assert.equal((await roomy(packed(gzipSync(plain), type))).status, 200);
  }
});

test("__proto__ is refused in JSON, and constructor is plain data", async () => {
  await refused(post('{"a":[{"\\u005f_proto__":{}}]}', JSON_TYPE), [400, /__proto__/]);
  assert.deepEqual(await readJson(postJson({ constructor: 1 })), { constructor: 1 });
});

test("limits have defaults, and can be set per route", async () => {
  const long = { name: "x".repeat(1024 * 1024) };
  await refused(postJson(long), [413, /limit of 1048576 bytes/]);
  await refused(post(formData(["name", "a"], ["f", new File([long.name], "f")])), [413, /1048576/]);
  assert.equal((await echo({ limits: { bodySize: 2e6 } })(postJson(long))).status, 200);
  await refused(post("[".repeat(1e5) + "]".repeat(1e5), JSON_TYPE), [400, /deeper than 32/]);
  await refused(postJson({ a: { b: {} } }), [400, /deeper than 2/], { limits: { depth: 2 } });
  await refused(post("a=1&".repeat(1001), FORM), [413, /more than 1000 fields/]);
  const nested = { body: z.object({ a: z.object({}) }) };
  await refused(post(`a${"[a]".repeat(40)}=1`, FORM), [400, /deeper than 32/], nested);
});

test("a declared length over the limit is refused unread, and a false one does not help", async () => {
  const limits = { bodySize: 10 };
  const honest = postJson({ name: "a long name" }, { headers: { "content-length": "22" } });
  await refused(honest, [413, /10 bytes/], { limits });
  assert.equal(honest.bodyUsed, false);
  const lying = postJson({ name: "a long name" }, { headers: { "content-length": "2" } });
  await refused(lying, [413, /10 bytes/], { limits });
});

test("an endless body is refused at the limit", async () => {
  let pulled = 0;
  const endless = new ReadableStream({ pull: (to) => to.enqueue(new Uint8Array(1000, pulled++)) });
  await refused(post(endless, JSON_TYPE), [413, /5000 bytes/], { limits: { bodySize: 5000 } });
  assert.ok(pulled < 20);
});

test("requestScope() sets limits for a router, and a route may raise them", async () => {
  const router = quietRouter().use(requestScope({ limits: { bodySize: 5 } }))
    .post("/plain", (request) => readJson(request))
    .post("/strict", echo())
    .post("/roomy", echo({ limits: { bodySize: 100 } }));
  const statuses = ["/plain", "/strict", "/roomy"].map(async (path) =>
    (await router.fetch(postJson({ name: "a" }, { path }))).status
  );
  assert.deepEqual(await Promise.all(statuses), [413, 413, 200]);
});

test("middleware reads the raw body, and the endpoint still binds it", async () => {
  for (const read of [readBytes, (request) => request.clone().arrayBuffer()]) {
    for (const request of [postJson({ name: "a" }), post(formData(["name", "a"]))]) {
      let raw;
      const router = quietRouter().post("/", echo()).use(async (request, next) => {
        raw = Buffer.from(await read(request)).toString();
        return next();
      });
      assert.deepEqual(await (await router.fetch(request)).json(), { name: "a" });
      assert.match(raw, /"name"/);
    }
  }
});

test("a body that was consumed elsewhere is a clear error", async () => {
  const request = postJson({ name: "a" });
  await request.text();
  await assert.rejects(echo()(request), /already consumed; read it with readBytes/);
});

test("the readers work without an endpoint", async () => {
  assert.deepEqual(await readBody(postJson([1])), [1]);
  assert.deepEqual([...await readBody(post("a=1&a=%&b", FORM))], [["a", "1"], ["a", "%"], [
    "b",
    "",
  ]]);
  assert.equal(await readText(post(utf16("\uFEFFZoë"), "text/plain")), "Zoë");
  const request = post(formData(["a", "1"]));
  assert.deepEqual([...await readForm(request)], [...await readForm(request)]);
  await assert.rejects(readForm(postJson({})), { status: 415 });
  await assert.rejects(readJson(post("", JSON_TYPE)), { status: 400, message: /empty/ });
});
