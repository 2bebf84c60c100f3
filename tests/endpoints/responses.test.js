import assert from "node:assert/strict";
import { test } from "node:test";
import { endpoint } from "@crax/endpoints";
import { type } from "arktype";
import { z } from "zod";
import { libraries } from "./libraries.js";
import { get, quietRouter } from "./support.js";

async function sent(schema, value) {
  return await (await endpoint({ responses: { 200: schema } }, () => value)(get())).json();
}

for (const [library, s] of Object.entries(libraries)) {
  const user = s.object({ name: s.string });
  const stored = Object.freeze({ name: "reader", hash: "secret" });
  const shown = { name: "reader" };

  test(`${library}: undeclared fields never leave`, async () => {
    const leaf = { name: "b", children: [] };
    const cases = [
      [user, stored, shown],
      [s.loose({ name: s.string }), stored, shown],
      [s.array(user), [stored], [shown]],
      [s.record(user), { a: stored }, { a: shown }],
      [s.object({ by: s.nullable(user) }), { by: stored, hash: 1 }, { by: shown }],
      [s.object({ by: s.optional(user) }), { by: stored }, { by: shown }],
      [s.both(user, s.object({ n: s.number })), { ...stored, n: 1 }, { ...shown, n: 1 }],
      [s.map(user, (value) => ({ ...value, n: 1 })), stored, { ...shown, n: 1 }],
      [s.named(user, "User"), stored, shown],
      [s.tree, { ...stored, children: [{ ...leaf, hash: 1 }] }, { ...shown, children: [leaf] }],
      [user, { ...stored, toJSON: () => stored }, shown],
      [s.object({}), stored, {}],
      [s.record(s.unknown), stored, stored],
      [s.object({ n: s.map(s.string, (n) => ({ n })) }), { n: "1", hash: 1 }, { n: { n: "1" } }],
    ];
    for (const [index, [schema, value, expected]] of cases.entries()) {
      assert.deepEqual(await sent(schema, value), expected, `case ${index}`);
    }
  });

  test(`${library}: a field of another alternative does not leave`, async () => {
    const schema = s.union(
      s.object({ view: s.literal("own"), name: s.string, hash: s.string }),
      s.object({ view: s.literal("public"), name: s.string }),
    );
    assert.deepEqual(await sent(schema, { ...stored, view: "public" }), {
      ...shown,
      view: "public",
    });
    assert.deepEqual(await sent(schema, { ...stored, view: "own" }), { ...stored, view: "own" });
  });

  test(`${library}: class instances, dates and big integers`, async () => {
    class Row {
      hash = "secret";
      at = new Date(0);
      id = 2n ** 60n;
      get name() {
        return "reader";
      }
    }
    assert.deepEqual(
      await sent(s.object({ name: s.string, at: s.date, id: s.bigint }), new Row()),
      {
        name: "reader",
        at: "1970-01-01T00:00:00.000Z",
        id: "1152921504606846976",
      },
    );
  });

  test(`${library}: a value that does not fit is a 500 that shows nothing`, async () => {
    const handler = endpoint({ responses: { 200: s.object({ hash: s.number }) } }, () => stored);
    const router = quietRouter().get("/", handler);
    const response = await router.fetch(get());
    assert.deepEqual([response.status, await response.text()], [500, "Internal Server Error"]);
    assert.equal(router.logged[0].message, "Cannot send response 200: its schema refuses hash");
  });
}

test("alternatives that differ only by a range, or by a pattern with flags", async () => {
  const byAge = type({ age: "number >= 18", email: "string" }).or({ age: "number < 18" });
  assert.deepEqual(await sent(byAge, { age: 9, email: "a" }), { age: 9 });
  assert.deepEqual(await sent(byAge, { age: 19, email: "a" }), { age: 19, email: "a" });
  const byCode = z.object({ code: z.string().regex(/^a/i), n: z.int() }).or(
    z.object({ code: z.string() }),
  );
  assert.deepEqual(await sent(byCode, { code: "A", n: 1, hash: 1 }), { code: "A", n: 1 });
});

test("the status comes from the spec", async () => {
  const statusOf = async (spec, value) => (await endpoint(spec, () => value)(get())).status;
  assert.equal(await statusOf({}, "a"), 200);
  assert.equal(await statusOf({}, undefined), 204);
  assert.equal(await statusOf({ status: 202 }, undefined), 202);
  assert.equal(await statusOf({ responses: { 404: {}, 201: z.string() } }, "a"), 201);
  assert.equal(await statusOf({ status: 201 }, new Response("a", { status: 200 })), 200);
});

test("reply() goes through the schema of its status", async () => {
  const responses = { 200: z.string(), 409: { schema: z.object({ reason: z.string() }) } };
  const response = await endpoint(
    { responses },
    ({ reply }) => reply(409, { reason: "taken", hash: 1 }, { headers: { "retry-after": "1" } }),
  )(get());
  assert.deepEqual([response.status, response.headers.get("retry-after")], [409, "1"]);
  assert.deepEqual(await response.json(), { reason: "taken" });
});

test("a returned value goes through the router's converters", async () => {
  class Money {}
  const router = quietRouter().convert(Money, (_, init) => new Response("5 EUR", init))
    .get("/", endpoint({ status: 201 }, () => new Money()));
  const response = await router.fetch(get());
  assert.deepEqual([response.status, await response.text()], [201, "5 EUR"]);
});

test("a thenable, such as a query builder, is awaited before it is filtered", async () => {
  const thenable = { then: (resolve) => resolve({ name: "a", hash: 1 }) };
  assert.deepEqual(await sent(z.object({ name: z.string() }), thenable), { name: "a" });
});
