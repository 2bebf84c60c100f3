import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { boundMiddleware, dependency, endpoint, openapi, saveUpload } from "@crax/endpoints";
import { type } from "arktype";
import * as v from "valibot";
import { z } from "zod";
import { libraries } from "./libraries.js";
import { get, postJson, quietRouter, withFolder } from "./support.js";

const answer = async (schema, value) =>
  await endpoint({ responses: { 200: schema } }, () => value)(get());
const sent = async (schema, value) => await (await answer(schema, value)).json();

async function described(schema) {
  const router = quietRouter().get("/", endpoint({ responses: { 200: schema } }, () => {}));
  const { paths, components } = await openapi(router).document();
  return { ...paths["/"].get.responses[200].content["application/json"], components };
}

const more = {
  zod: {
    map: (value) => z.map(z.unknown(), value),
    set: z.set,
    tuple: (...items) => z.tuple(items),
    instance: z.instanceof,
    open: z.object({ a: z.number() }).catchall(z.any()),
  },
  valibot: {
    map: (value) => v.map(v.unknown(), value),
    set: v.set,
    tuple: (...items) => v.tuple(items),
    instance: v.instance,
    open: v.objectWithRest({ a: v.number() }, v.unknown()),
  },
  arktype: {
    map: () => type("Map"),
    set: () => type("Set"),
    tuple: (...items) => type(items),
    instance: type.instanceOf,
    open: type({ a: "number", "[string]": "unknown" }),
  },
};

const EPOCH = "1970-01-01T00:00:00.000Z";
const stored = { name: "reader", hash: "secret" };

class Price {
  #cents = 5n;
  toJSON() {
    return { cents: this.#cents };
  }
}
class Sealed {
  #content = 1;
  read() {
    return this.#content;
  }
}

for (const [library, base] of Object.entries(libraries)) {
  const s = { ...base, ...more[library], transform: base.map };
  const inside = (schema) => s.object({ it: schema });

  test(`${library}: what a schema declares is sent whole`, async () => {
    const few = s.object({ a: s.optional(s.string) });
    const cases = [
      [s.map(s.bigint), new Map([["a", 1n], [2, 2n]]), { a: "1", 2: "2" }],
      [s.set(s.date), new Set([new Date(0)]), [EPOCH]],
      [s.nullable(s.set(s.number)), new Set([1]), [1]],
      [s.record(s.set(s.number)), { a: new Set([1]) }, { a: [1] }],
      [s.tuple(s.date, s.bigint, few), [new Date(0), 1n, { a: "", b: 1 }], [EPOCH, "1", { a: "" }]],
      [s.literal(7n), 7n, "7"],
      [s.transform(s.string, BigInt), "7", "7"],
      [s.unknown, [{ a: new Map([["b", 1n]]) }], [{ a: { b: "1" } }]],
      [s.instance(Price), new Price(), { cents: "5" }],
      [s.open, { a: 1, b: 2 }, { a: 1, b: 2 }],
      [s.union(few, s.object({ b: s.string })), { b: "x", hash: 1 }, { b: "x" }],
      [s.union(few, s.date), new Date(0), EPOCH],
      [s.union(few, s.instance(URL)), new URL("http://localhost/"), "http://localhost/"],
      [s.union(few, s.set(s.number)), new Set([1]), [1]],
    ];
    for (const [index, [schema, it, expected]] of cases.entries()) {
      assert.deepEqual(await sent(inside(schema), { it }), { it: expected }, `case ${index}`);
    }
    assert.deepEqual(await sent(s.set(s.number), new Set([1])), [1]);
  });

  test(`${library}: what JSON would empty is refused, with its place`, async () => {
    const cases = [
      [s.instance(Sealed), new Sealed(), /it has no JSON form: it is of the class Sealed/],
      [s.file, new File(["a"], "a.txt"), /it has no JSON form/],
      [s.unknown, [{ pattern: /a/ }], /it\.0\.pattern has no JSON form/],
      [s.unknown, Infinity, /it is not finite/],
      [s.unknown, new Date(NaN), /it is an invalid date/],
      [s.map(s.number), new Map([[{}, 1]]), /response 200: .* has a map whose keys/],
      [s.map(s.number), new Map([[1, 1], ["1", 2]]), /response 200: .* has a map whose keys/],
      [s.record(s.number), new Map([["a", 1]]), /its schema refuses it/],
    ];
    for (const [schema, it, message] of cases) {
      await assert.rejects(answer(inside(schema), { it }), message);
    }
  });

  test(`${library}: an instance that is the whole answer is sent, refused or converted`, async () => {
    class Cart {
      items = new Map([["tea", 1]]);
    }
    assert.deepEqual(await sent(s.instance(Cart), new Cart()), { items: { tea: 1 } });
    await assert.rejects(answer(s.instance(Sealed), new Sealed()), /has no JSON form/);
    const router = quietRouter().convert(Sealed, (it) => new Response(`Sealed ${it.read()}`))
      .get("/", endpoint({ responses: { 200: s.instance(Sealed) } }, () => new Sealed()));
    assert.equal(await (await router.fetch(get())).text(), "Sealed 1");
  });

  if (library === "arktype") continue;

  test(`${library}: the items of maps and sets are filtered and described`, async () => {
    const user = s.named(s.loose({ name: s.string }), "User");
    const schema = s.object({ byName: s.map(user), all: s.set(user) });
    assert.deepEqual(
      await sent(schema, { byName: new Map([["a", stored]]), all: new Set([stored]) }),
      {
        byName: { a: { name: "reader" } },
        all: [{ name: "reader" }],
      },
    );
    const $ref = "#/components/schemas/User";
    assert.deepEqual((await described(schema)).schema.properties, {
      byName: { type: "object", additionalProperties: { $ref } },
      all: { type: "array", items: { $ref } },
    });
  });

  // ArkType itself reduces such a union to its first alternative.
  test(`${library}: of two alternatives that fit, the fuller one is sent`, async () => {
    const schema = s.union(s.object({ a: s.string }), s.object({ a: s.string, b: s.number }));
    assert.deepEqual(await sent(schema, { a: "", b: 1, hash: 1 }), { a: "", b: 1 });
    assert.deepEqual(await sent(schema, { a: "", b: "1" }), { a: "" });
  });

  test(`${library}: a catch-all alternative does not undo the filter`, async () => {
    const schema = s.union(s.object({ name: s.string }), s.unknown);
    assert.deepEqual(await sent(schema, stored), { name: "reader" });
  });
}

test("a schema may contain itself through a set or a union", async () => {
  const zodTree = z.looseObject({ children: z.set(z.lazy(() => zodTree)) });
  const valibotTree = v.looseObject({ children: v.set(v.lazy(() => valibotTree)) });
  const tree = (...children) => ({ hash: 1, children: new Set(children) });
  for (const schema of [zodTree, valibotTree]) {
    assert.deepEqual(await sent(schema, tree(tree(tree()))), {
      children: [{ children: [{ children: [] }] }],
    });
  }
  const value = { a: [1, { b: null }] };
  assert.deepEqual(await sent(z.json(), value), value);
});

test("the checks and fallbacks around a union still apply", async () => {
  const zodUnion = z.union([z.object({}), z.object({ n: z.number() })]).refine(({ n }) => n !== 1);
  const options = [v.object({}), v.object({ n: v.number() })];
  const valibotUnion = v.pipe(v.union(options), v.check(({ n }) => n !== 1));
  for (const schema of [zodUnion, valibotUnion]) {
    assert.deepEqual(await sent(schema, { n: 2 }), { n: 2 });
    await assert.rejects(answer(schema, { n: 1 }), /its schema refuses/);
  }
  assert.deepEqual(await sent(v.fallback(valibotUnion, { n: 0 }), "neither"), { n: 0 });
});

test("ArkType: a member of the type object, and the end of a tuple, keep their keys", async () => {
  assert.deepEqual(await sent(type({ it: "object" }), { it: { a: 1 } }), { it: { a: 1 } });
  const list = type(["...", type({ a: "number" }).array(), { b: "number" }]);
  assert.deepEqual(await sent(list, [{ a: 1 }, { b: 2 }]), [{ a: 1 }, { b: 2 }]);
});

const seconds = z.codec(z.int(), z.date(), {
  decode: (count) => new Date(count * 1000),
  encode: (date) => date.getTime() / 1000,
});

test("one codec serves the request and the response", async () => {
  const cents = z.codec(z.int(), z.number(), { decode: (n) => n / 100, encode: (n) => n * 100 });
  const person = z.codec(z.object({ first_name: z.string() }), z.object({ first: z.string() }), {
    decode: (wire) => Promise.resolve({ first: wire.first_name }),
    encode: ({ first }) => Promise.resolve({ first_name: first }),
  });
  const Stay = z.object({
    from: seconds,
    until: seconds.nullable(),
    price: cents,
    guests: z.array(person),
    code: z.string().transform((code) => code.toUpperCase()),
    get next() {
      return Stay.optional();
    },
  }).refine(({ from, until }) => !until || from.getTime() < until.getTime());
  const stay = { from: 1, until: 2, price: 250, guests: [{ first_name: "a" }], code: "A" };
  const wire = { ...stay, next: { ...stay, until: null } };
  const echo = endpoint({ body: Stay, responses: { 200: Stay } }, ({ body }) => {
    assert.deepEqual([body.from, body.price], [new Date(1000), 2.5]);
    return { ...body, hash: "secret" };
  });
  assert.deepEqual(await (await echo(postJson(wire))).json(), wire);
});

test("a codec works beside defaults, in unions and in collections", async () => {
  const schema = z.object({
    at: seconds.default(() => new Date(5000)),
    tags: z.array(z.string()).default([]),
    either: z.discriminatedUnion("kind", [
      z.object({ kind: z.literal("open") }),
      z.object({ kind: z.literal("closed"), at: seconds }),
    ]),
    days: z.set(z.lazy(() => seconds)),
  });
  const at = new Date(1000);
  assert.deepEqual(await sent(schema, { either: { kind: "closed", at }, days: new Set([at]) }), {
    at: 5,
    tags: [],
    either: { kind: "closed", at: 1 },
    days: [1],
  });
  await assert.rejects(answer(z.object({ at: seconds }), { at: "x" }), /its schema refuses at$/);
});

test("a value that fits only a codec's encoded side is parsed, as by any schema", async () => {
  assert.deepEqual(await sent(z.object({ at: seconds }), { at: 0 }), { at: EPOCH });
});

test("the document describes a codec as it is sent", async () => {
  const schema = z.object({ at: seconds.describe("Start"), until: seconds.optional() });
  assert.deepEqual((await described(schema)).schema.properties, {
    at: { type: "integer", description: "Start" },
    until: { type: "integer" },
  });
});

test("a declared media type labels the body that it is true of", async () => {
  const typeOf = async (contentType, value) =>
    (await answer({ contentType }, value)).headers.get("content-type");
  assert.equal(await typeOf("text/csv", "a,b"), "text/csv; charset=utf-8");
  assert.equal(await typeOf("image/png", new Uint8Array(1)), "image/png");
  assert.equal(await typeOf("application/problem+json", {}), "application/problem+json");
  assert.match(await typeOf("text/csv", {}), /^application\/json/);
});

/** Like the class of a fetch library: it has the members, but is no `Response`. */
class LibraryResponse {
  #inner;
  constructor(body, init) {
    this.#inner = new Response(body, init);
    this.status = this.#inner.status;
    this.headers = this.#inner.headers;
  }
  arrayBuffer() {
    return this.#inner.arrayBuffer();
  }
}

test("another library's Response is a response, whatever the schema", async () => {
  const { Response: UndiciResponse } = await import("undici");
  const deps = {
    open: dependency(function* () {
      yield;
    }),
  };
  for (const Class of [UndiciResponse, LibraryResponse]) {
    const refuse = () => new Class("No entry", { status: 403, headers: { "x-reason": "closed" } });
    const guard = boundMiddleware({ deps }, refuse);
    const handlers = [
      endpoint({}, refuse),
      endpoint({ deps, responses: { 201: z.object({}) } }, refuse),
      (request, info) => guard(request, assert.fail, info),
    ];
    for (const handler of handlers) {
      for (
        const response of [await handler(get()), await quietRouter().get("/", handler).fetch(get())]
      ) {
        assert.ok(response instanceof Response);
        assert.deepEqual(
          [response.status, response.headers.get("x-reason"), await response.text()],
          [403, "closed", "No entry"],
        );
      }
    }
  }
});

test("saveUpload makes the folder", () =>
  withFolder(async (folder) => {
    const path = join(folder, "media", "videos", "a");
    await saveUpload(new Blob(["frames"]), path);
    assert.equal(await readFile(path, "utf8"), "frames");
  }));
