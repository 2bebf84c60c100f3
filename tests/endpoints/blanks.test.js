import assert from "node:assert/strict";
import { test } from "node:test";
import { bindForm } from "@crax/endpoints";
import * as v from "valibot";
import { z } from "zod";
import { bound, inputLibraries } from "./bound.js";
import { FORM, get, post, postJson } from "./support.js";

const form = (body, sent) => bound({ body }, post(sent, FORM));
const page = (schema, sent) => bindForm(post(sent, FORM), schema);

for (const [library, s] of Object.entries(inputLibraries)) {
  const { email, url, uuid, day, filled, number, date } = s;
  const kinds = { email, url, uuid, day, filled, number, date, code: s.matching(/^\d+$/) };
  const each = (wrap) =>
    Object.fromEntries(Object.entries(kinds).map(([name, schema]) => [name, wrap(schema)]));
  const blank = Object.keys(kinds).map((name) => `${name}=`).join("&");

  test(`${library}: a blank is absent, or null where it may be`, async () => {
    assert.deepEqual((await form(s.object(each(s.optional)), blank)).body, {});
    const query = s.object(each(s.optional));
    assert.deepEqual((await bound({ query }, get(`/?${blank}`))).query, {});
    for (const wrap of [s.nullable, (schema) => s.optional(s.nullable(schema))]) {
      assert.deepEqual((await form(s.object(each(wrap)), blank)).body, each(() => null));
    }
    const body = s.object({ email: s.fallback(email, "a@example.com"), url: s.optional(url) });
    assert.deepEqual((await form(body, "email=&url=++")).body, { email: "a@example.com" });
  });

  test(`${library}: a string that takes a blank keeps it, and JSON is left alone`, async () => {
    const body = s.object({
      plain: s.optional(s.string),
      nullable: s.nullable(s.string),
      digits: s.optional(s.matching(/^\d*$/)),
      either: s.optional(s.union(email, s.literal(""))),
    });
    const all = { plain: "", nullable: "", digits: "", either: "" };
    assert.deepEqual((await form(body, String(new URLSearchParams(all)))).body, all);
    const json = await bound({ body: s.object(each(s.optional)) }, postJson({ email: "" }));
    assert.deepEqual([json.places, json.issues[0].type === "missing"], [["body email"], false]);
  });

  test(`${library}: a required blank says so, once`, async () => {
    for (const sent of [blank, "other=1"]) {
      const { errors } = await page(s.object(kinds), sent);
      assert.deepEqual({ ...errors }, each(() => ["This field is required"]));
      const { issues } = await form(s.object(kinds), sent);
      assert.ok(issues.every((issue) => issue.type === "missing"));
    }
  });

  test(`${library}: a group may be left empty, but not half filled`, async () => {
    const group = s.object({ street: s.string, floor: number, to: s.object({ email }) });
    const body = s.object({ a: s.optional(group), b: s.nullable(group) });
    const empty = (name) => `${name}.street=&${name}[floor]=&${name}.to.email=`;
    assert.deepEqual((await form(body, `${empty("a")}&${empty("b")}`)).body, { b: null });
    const { places } = await form(body, `${empty("a")}&a.floor=2&${empty("b")}`);
    assert.deepEqual(places, ["body a to email"]);
    const lists = s.object({
      rows: s.optional(s.array(group)),
      span: s.optional(s.tuple(date, date)),
    });
    assert.deepEqual((await form(lists, `${empty("rows[0]")}&span=&span=`)).body, {});
    const mixed = s.object({ a: s.optional(s.object({ note: s.string, to: s.optional(email) })) });
    assert.deepEqual((await form(mixed, "a.note=&a.to=")).body, {});
    const plain = s.object({ a: s.optional(s.object({ note: s.string })) });
    assert.deepEqual((await form(plain, "a.note=")).body, { a: { note: "" } });
  });

  test(`${library}: a page can untick a box, and an endpoint keeps the default`, async () => {
    const body = s.object({
      news: s.fallback(s.boolean, true),
      terms: s.optional(s.boolean),
      days: s.fallback(s.array(s.string), ["mon"]),
      notify: s.fallback(s.object({ mail: s.boolean }), { mail: true }),
      rows: s.array(s.object({ id: number, keep: s.fallback(s.boolean, true) })),
    });
    assert.deepEqual((await page(body, "rows.0.id=1")).data, {
      news: false,
      terms: false,
      days: [],
      notify: { mail: false },
      rows: [{ id: 1, keep: false }],
    });
    assert.deepEqual((await form(body, "rows.0.id=1")).body, {
      news: true,
      days: ["mon"],
      notify: { mail: true },
      rows: [{ id: 1, keep: true }],
    });
    assert.equal((await page(body, "news=on")).data.news, true);
  });

  test(`${library}: blank items keep their places`, async () => {
    const list = async (item, sent) => {
      const { body, places } = await form(s.object({ n: s.array(item) }), sent);
      return body?.n ?? places;
    };
    assert.deepEqual(await list(s.nullable(number), "n=&n=2&n=&n=4&n="), [null, 2, null, 4, null]);
    assert.deepEqual(await list(s.nullable(email), "n[]=&n[]=a@example.com"), [
      null,
      "a@example.com",
    ]);
    assert.deepEqual(await list(s.nullable(number), "n[0]=1&n[2]=3"), [1, null, 3]);
    assert.deepEqual(await list(s.nullable(number), "n[99999999999]=1"), [1]);
    assert.deepEqual(await list(s.boolean, "n[1]=on&n[3]=on"), [false, true, false, true]);
    assert.deepEqual(await list(s.string, "n=a&n=&n=c"), ["a", "", "c"]);
    assert.deepEqual(await list(number, "n=1&n=&n=3"), ["body n 1"]);
    assert.deepEqual(await list(number, "n=&n=2"), ["body n 0"]);
    assert.deepEqual(await list(number, "n=1&n=&n="), [1]);
    assert.deepEqual(await list(number, "n="), []);
    assert.deepEqual(await list(number, "n[]=&n[]=7"), [7]);
    const body = s.object({ range: s.tuple(s.nullable(number), s.nullable(number)) });
    for (const sent of ["range=&range=5", "range[1]=5"]) {
      assert.deepEqual((await form(body, sent)).body.range, [null, 5]);
    }
  });
}

test("a message of the user's own stands in place of the word required", async () => {
  const schemas = [
    z.object({ name: z.string().min(1, "Give a name") }),
    v.object({ name: v.pipe(v.string(), v.nonEmpty("Give a name")) }),
  ];
  for (const schema of schemas) {
    assert.deepEqual((await page(schema, "name=")).errors.name, ["Give a name"]);
  }
  const { errors } = await page(z.object({ age: z.int("Give an age") }), "age=");
  assert.deepEqual(errors.age, ["Give an age"]);
});

test("an address that is trimmed first may be left empty too", async () => {
  const schemas = [
    z.object({ to: z.string().trim().pipe(z.email()).optional() }),
    v.object({ to: v.optional(v.pipe(v.string(), v.trim(), v.email())) }),
  ];
  for (const body of schemas) assert.deepEqual((await form(body, "to=")).body, {});
});

test("a wrong value that the schema itself unpacked is not called missing", async () => {
  const inner = z.object({ n: z.int() });
  const schemas = [
    z.object({ a: z.string().transform((text) => ({ n: text })).pipe(inner) }),
    z.object({ a: z.string() }).transform(({ a }) => ({ n: a })).pipe(inner),
  ];
  for (const body of schemas) {
    assert.match((await form(body, "a=x")).issues[0].msg, /expected number/);
  }
});

test("a format that is only a hint leaves a string plain", async () => {
  const body = z.object({ text: z.string().meta({ format: "markdown" }).optional() });
  assert.deepEqual((await form(body, "text=")).body, { text: "" });
});
