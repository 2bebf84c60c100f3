import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { endpoint } from "@crax/endpoints";
import { type } from "arktype";
import * as v from "valibot";
import { z } from "zod";
import { seededRandom } from "../support/random.js";
import { bound, inputLibraries } from "./bound.js";
import { FORM, post, postJson } from "./support.js";

const COUNT = 30_000;
const many = (item, count = COUNT) => Array(count).fill(item);
const keyed = (item, count = COUNT) =>
  Object.fromEntries(many(item, count).map((_, index) => [`k${index}`, item]));

/** The most that `JSON.parse` was given to build while `use` ran, spaces apart. */
async function longestParsed(use) {
  const { parse } = JSON;
  let longest = 0;
  JSON.parse = (text, reviver) => {
    if (text.startsWith('{"sent"')) longest = Math.max(longest, text.replace(/ +/g, "").length);
    return parse(text, reviver);
  };
  try {
    await use();
  } finally {
    JSON.parse = parse;
  }
  return longest;
}

for (const [library, s] of Object.entries(inputLibraries)) {
  test(`${library}: checking stops once there are enough problems`, async () => {
    let calls = 0;
    const word = s.check(s.string, (text) => (calls++, text === "ok"));
    const cases = [
      [s.array(word), many("no")],
      [s.array(s.array(word)), many(many("no", 150), 200)],
      [s.record(word), keyed("no")],
      [s.object({ in: s.nullable(s.array(s.object({ word }))) }), { in: many({ word: "no" }) }],
      [s.array(s.union(s.number, s.array(word))), many(many("no", 2000), 20)],
    ];
    for (const [index, [body, sent]] of cases.entries()) {
      calls = 0;
      assert.equal((await bound({ body }, postJson(sent))).status, 422);
      assert.ok(calls <= 7000, `case ${index}: ${calls} calls`);
    }
    calls = 0;
    const spec = { body: s.object({ w: s.array(word) }), separators: { body: { w: "," } } };
    assert.equal((await bound(spec, post(`w=${many("no")}`, FORM))).issues.length, 1000);
    assert.ok(calls <= 7000);
  });

  test(`${library}: wrong items are not even built`, async () => {
    const item = s.object({ a: s.string, b: s.number });
    const tagged = (kind, list) => s.object({ kind: s.literal(kind), [list]: s.array(item) });
    const cases = [
      [s.array(item), many({})],
      [s.array(s.array(s.string)), many([[], []])],
      [s.record(item), keyed({})],
      [s.strict({ a: s.string }), { ...keyed(0), a: "last" }],
      [s.string, many({})],
      [s.union(tagged("x", "xs"), tagged("y", "ys")), { kind: "y", ys: many({}) }],
    ];
    for (const [index, [schema, sent]] of cases.entries()) {
      const body = s.object({ sent: schema, after: s.number });
      const longest = await longestParsed(async () => {
        const { issues } = await bound({ body }, postJson({ sent, after: 1 }));
        assert.ok(issues.every(({ loc }) => loc[0] === "sent" && loc[1] !== "a"), `case ${index}`);
      });
      assert.ok(longest > 0 && longest < 15_000, `case ${index}: ${longest} characters`);
    }
  });

  test(`${library}: a large body is checked once, and a late problem is found`, async () => {
    let [checks, changes] = [0, 0];
    const item = s.object({
      a: s.check(s.string, () => ++checks > 0),
      b: s.map(s.number, (number) => (changes++, number + 1)),
    });
    const sent = many({ a: "x", b: 1 }, 6000);
    const { body } = await bound({ body: s.array(item) }, postJson(sent));
    assert.deepEqual([body.length, body.at(-1), checks, changes], [
      6000,
      { a: "x", b: 2 },
      6000,
      6000,
    ]);
    const { places } = await bound({ body: s.array(item) }, postJson([...sent, { a: 1, b: 1 }]));
    assert.deepEqual(places, ["body 6000 a"]);
  });

  test(`${library}: an alternative that fails does not cut short the one that fits`, async () => {
    const never = s.check(s.string, () => false);
    const body = s.union(s.array(never), s.array(s.union(s.number, s.filled)));
    assert.deepEqual((await bound({ body }, postJson(many("text")))).body, many("text"));
  });

  test(`${library}: the answer is short, however long the client's keys are`, async () => {
    const handler = endpoint({ body: s.record(s.array(s.string)) }, () => {});
    const response = await handler(postJson({ ["k".repeat(50_000)]: many(1, 2000) }));
    assert.equal(response.status, 422);
    assert.ok((await response.text()).length < 400_000);
  });

  test(`${library}: property: a large body gets the verdict of the schema itself`, async () => {
    const random = seededRandom(21);
    const scalars = [[s.string, 'a"\\,]}'], [s.number, -1.5e-7], [s.boolean, false]];
    const junk = () => random.pick([{}, [], null, "x", 1, true, [[1]], { k0: {} }]);
    function sample(depth) {
      const kind = depth === 0 ? "" : random.pick(["list", "record", "object", "strict", "null"]);
      if (!kind) {
        const [schema, value] = random.pick(scalars);
        return [schema, () => value];
      }
      const [schema, right] = sample(depth - 1);
      const make = (odds) => random.chance(odds) ? junk() : right(odds);
      if (kind === "null") return [s.nullable(schema), make];
      if (kind === "list") return [s.array(schema), (odds) => random.list(0, 3, () => make(odds))];
      const group = (odds) => ({ k0: make(odds), 'k"1': make(odds) });
      if (kind === "record") return [s.record(schema), group];
      return [s[kind]({ k0: schema, 'k"1': s.optional(schema) }), group];
    }
    for (let round = 0; round < (process.env.CRAX_TEST_SLOW ? 60 : 6); round++) {
      const [item, make] = sample(2);
      const body = s.array(item);
      const odds = random.pick([0, 0.0005, 0.6]);
      const sent = random.list(2000, 2000, () => make(odds));
      const text = JSON.stringify(sent, null, round % 2).padEnd(70_000);
      const expected = body["~standard"].validate(JSON.parse(text));
      const given = await bound({ body }, post(text, "application/json"));
      assert.deepEqual(given.body, expected.value && !expected.issues ? expected.value : undefined);
      const [first] = expected.issues ?? [];
      assert.deepEqual(
        given.issues?.[0].loc,
        first && Array.from(first.path, (at) => at.key ?? at),
      );
    }
  });
}

test("a schema that takes more than it says gets every item, once", async () => {
  let calls = 0;
  const count = () => ++calls > 0;
  const schemas = [
    z.array(z.coerce.number().refine(count)),
    z.array(z.number().catch(7).refine(count)),
    z.array(z.preprocess(Number, z.number().refine(count))),
    v.array(v.pipe(v.fallback(v.number(), 7), v.check(count))),
  ];
  for (const body of schemas) {
    calls = 0;
    assert.deepEqual((await bound({ body }, postJson(many("7")))).body, many(7));
    assert.equal(calls, COUNT);
  }
  const misdescribed = z.array(z.string().meta({ type: "number" }));
  assert.equal((await bound({ body: misdescribed }, postJson(many("7")))).body.length, COUNT);
});

test("Zod: nothing of the user's runs on items that were passed over", async () => {
  const item = z.strictObject({ name: z.string().min(2) });
  const names = (items) => items.map(({ name }) => name.length);
  for (const wrong of [{ name: "a" }, { name: "ab", other: 1 }]) {
    for (const body of [z.array(item).refine(names), z.array(item).transform(names)]) {
      const { issues } = await bound({ body }, postJson([...many(wrong, 2000), null]));
      assert.equal(issues.length, 1000);
    }
  }
});

test("Zod: recursion, defaults, codecs and intersections mean the same in a large body", async () => {
  const tree = z.object({
    tags: z.array(z.string()).default(() => []),
    on: z.stringbool(),
    get children() {
      return z.array(z.discriminatedUnion("on", [z.object({ on: z.literal("leaf") })]).or(tree));
    },
  });
  const prefixed = (prefix) => z.record(z.string().startsWith(prefix), z.int());
  const cases = [
    [
      z.array(tree),
      many({ on: "yes", children: [{ on: "leaf" }, { on: "no", children: [] }] }, 99),
    ],
    [z.intersection(prefixed("a"), prefixed("k")), keyed(1, 3000)],
    [z.json(), many({ a: [1, null] }, 999)],
    [z.tuple([z.string()], z.int()), ["a", ...many(1, 3000)]],
  ];
  for (const [body, sent] of cases) {
    assert.deepEqual((await bound({ body }, postJson(sent))).body, body.parse(sent));
  }
});

test("asynchronous checks that all fail still give 422", async () => {
  const no = () => Promise.resolve(false);
  const bodies = [
    z.object({ a: z.array(z.array(z.int().refine(no))) }),
    v.objectAsync({ a: v.arrayAsync(v.arrayAsync(v.pipeAsync(v.number(), v.checkAsync(no)))) }),
  ];
  for (const body of bodies) {
    assert.equal((await bound({ body }, postJson({ a: [many(1, 5000)] }))).issues.length, 1000);
  }
});

test("the libraries are left as they were, with their settings", async () => {
  const morphs = type("string").pipe((_, context) => context.error("right")).array();
  assert.equal((await bound({ body: morphs }, postJson(many("a", 3000)))).issues.length, 1000);
  assert.equal(morphs(many("a", 3000)).issues.length, 3000);
  const body = v.array(v.string((issue) => `in ${issue.lang}`));
  v.setGlobalConfig({ lang: "de" });
  try {
    assert.equal((await bound({ body }, postJson(many(1)))).issues[0].msg, "in de");
  } finally {
    v.deleteGlobalConfig();
  }
  assert.equal(v.safeParse(body, many(1, 9000)).issues.length, 9000);
});

test("long JSON that is broken or too deep is a 400", async () => {
  const handler = endpoint({ body: z.array(z.object({ a: z.string() })) }, () => {});
  const whole = JSON.stringify(many({}));
  const texts = [whole.slice(0, -1), `${whole}]`, `[{"\\x":1},${whole.slice(1)}`, "[".repeat(1e5)];
  for (const text of [...texts, `[${",".repeat(1e5)}]`, `[${'"'.repeat(1e5 + 1)}]`]) {
    const { status } = await handler(post(text, "application/json"));
    assert.equal(status, 400, text.slice(0, 20));
  }
});
