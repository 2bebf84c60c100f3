import assert from "node:assert/strict";
import { test } from "node:test";
import { endpoint, RequestValidationError } from "@crax/endpoints";
import { z } from "zod";
import { seededRandom } from "../support/random.js";
import { bound } from "./bound.js";
import { libraries } from "./libraries.js";
import { FORM, formData, get, post, postJson, quietRouter } from "./support.js";

for (const [library, s] of Object.entries(libraries)) {
  test(`${library}: text becomes what the schema asks for`, async () => {
    const { number, boolean, string, date, bigint } = s;
    const spec = { query: s.object({ page: number, done: boolean, code: string, date, bigint }) };
    const url = "/?page=2&done=false&code=007&date=2026-03-01&bigint=9007199254740993";
    assert.deepEqual((await bound(spec, get(url))).query, {
      page: 2,
      done: false,
      code: "007",
      date: new Date("2026-03-01T00:00:00Z"),
      bigint: 9007199254740993n,
    });
  });

  test(`${library}: JSON is not coerced, but gets dates and big integers`, async () => {
    const body = s.object({ n: s.number, at: s.array(s.date), id: s.bigint, text: s.string });
    const sent = { n: 2, at: ["2026-03-01T10:00:00+02:00"], id: "12", text: "2026-03-01" };
    assert.deepEqual((await bound({ body }, postJson(sent))).body, {
      ...sent,
      at: [new Date("2026-03-01T08:00:00Z")],
      id: 12n,
    });
    assert.deepEqual((await bound({ body }, postJson({ ...sent, n: "2" }))).places, ["body n"]);
  });

  test(`${library}: an ambiguous date is refused with the form to use`, async () => {
    const { issues } = await bound(
      { body: s.object({ at: s.date }) },
      postJson({ at: "01/02/2026" }),
    );
    assert.match(issues[0].msg, /ISO 8601/);
  });

  test(`${library}: one value for a list is a list of one`, async () => {
    const query = s.object({ color: s.array(s.string) });
    assert.deepEqual((await bound({ query }, get("/?color=red"))).query, { color: ["red"] });
    assert.deepEqual((await bound({ query }, get("/?color=a,b&color[]=c"))).query.color, [
      "a,b",
      "c",
    ]);
    const body = s.object({ ids: s.array(s.number), files: s.array(s.file) });
    const form = formData(["ids", "4"], ["files", new File(["x"], "a.txt")]);
    const { ids, files } = (await bound({ body }, post(form))).body;
    assert.deepEqual([ids, files.map((file) => file.name)], [[4], ["a.txt"]]);
  });

  test(`${library}: blanks and checkboxes in a form`, async () => {
    const body = s.object({
      height: s.optional(s.number),
      weight: s.nullable(s.number),
      page: s.page,
      bio: s.string,
      ticked: s.boolean,
      unticked: s.boolean,
      twice: s.boolean,
      tags: s.array(s.string),
      notify: s.object({ mail: s.boolean }),
    });
    const sent = "height=&weight=&page=&bio=&ticked=on&twice=0&twice=1";
    assert.deepEqual((await bound({ body }, post(sent, FORM))).body, {
      weight: null,
      page: 1,
      bio: "",
      ticked: true,
      unticked: false,
      twice: true,
      tags: [],
      notify: { mail: false },
    });
  });

  test(`${library}: nested fields, in either spelling`, async () => {
    const line = s.object({ count: s.number });
    const body = s.object({
      to: s.object({ zip: s.string, floor: s.number }),
      lines: s.array(line),
    });
    const sent = "to[zip]=01&to.floor=3&lines[999999999][count]=2&lines.4.count=1";
    assert.deepEqual((await bound({ body }, post(sent, FORM))).body, {
      to: { zip: "01", floor: 3 },
      lines: [{ count: 1 }, { count: 2 }],
    });
  });

  test(`${library}: a union converts by the alternative that is meant`, async () => {
    const body = s.union(
      s.object({ kind: s.literal("count"), value: s.number }),
      s.object({ kind: s.literal("code"), value: s.string }),
    );
    assert.equal((await bound({ body }, post("kind=count&value=07", FORM))).body.value, 7);
    assert.equal((await bound({ body }, post("kind=code&value=07", FORM))).body.value, "07");
    const query = s.object({ size: s.union(s.number, s.literal("all")) });
    assert.equal((await bound({ query }, get("/?size=all"))).query.size, "all");
    assert.equal((await bound({ query }, get("/?size=5"))).query.size, 5);
  });

  test(`${library}: headers in any case, cookies and aliases`, async () => {
    const spec = {
      query: s.object({ pageSize: s.number }),
      headers: s.object({ "X-Count": s.number, token: s.string, "x-ids": s.array(s.number) }),
      cookies: s.object({ session: s.string }),
      aliases: {
        query: { pageSize: "page[size]" },
        headers: { token: "X-Token" },
        cookies: { session: "session-id" },
      },
    };
    const sent = {
      "x-count": "3",
      "X-TOKEN": "t",
      "x-ids": "1, 2",
      cookie: "a=1; session-id=s%201",
    };
    const { query, headers, cookies } = await bound(spec, get("/?page[size]=5&pageSize=9", sent));
    assert.deepEqual(query, { pageSize: 5 });
    assert.deepEqual(headers, { "X-Count": 3, token: "t", "x-ids": [1, 2] });
    assert.deepEqual(cookies, { session: "s 1" });
    assert.ok((await bound(spec, get("/?pageSize=9"))).places.includes("query page[size]"));
  });

  test(`${library}: every problem comes at once`, async () => {
    const spec = {
      query: s.object({ page: s.page }),
      headers: s.object({ "x-token": s.string }),
      cookies: s.object({ id: s.number }),
      body: s.object({ tags: s.array(s.string), name: s.string }),
    };
    const request = postJson({ tags: ["a", 2] }, { path: "/?page=0", headers: { cookie: "id=x" } });
    const { status, places, issues } = await bound(spec, request);
    assert.equal(status, 422);
    assert.deepEqual(places, [
      "body name",
      "body tags 1",
      "cookie id",
      "header x-token",
      "query page",
    ]);
    for (const issue of issues) {
      assert.deepEqual(Object.keys(issue), ["loc", "msg", "type", "in"]);
      assert.equal(issue.type === "missing", ["name", "x-token"].includes(issue.loc[0]));
    }
  });

  test(`${library}: the path fits the schema, or is a 404`, async () => {
    const spec = { path: s.object({ id: s.number, code: s.string }) };
    const pattern = "/{id}/{code:int}";
    assert.deepEqual((await bound(spec, get("/7/8"), pattern)).path, { id: 7, code: "8" });
    const { status, places } = await bound(spec, get("/seven/8"), pattern);
    assert.deepEqual([status, places], [404, ["path id"]]);
  });

  test(`${library}: __proto__ and constructor pollute nothing`, async () => {
    const body = s.record(s.record(s.string));
    const sent = "__proto__[admin]=1&a[__proto__]=1&a[b]=2&constructor[prototype]=3";
    const result = await bound({ body }, post(sent, FORM));
    assert.equal(({}).admin, undefined);
    assert.equal(result.body.admin, undefined);
    assert.deepEqual(result.body.a, { b: "2" });
  });
}

test("text is never turned into a nearby value", async () => {
  const wrong = {
    number: ["0x10", "1,5", "Infinity", "1e999", "9007199254740993", "12px"],
    date: ["2026-02-30", "01/02/2026", "7", "2026-01-01T25:00"],
    boolean: ["maybe", "2"],
  };
  for (const [kind, texts] of Object.entries(wrong)) {
    for (const text of texts) {
      const query = z.object({ x: z[kind]() });
      assert.equal((await bound({ query }, get(`/?x=${text}`))).status, 422, text);
    }
  }
});

test("a time without an offset is UTC, and an unescaped plus is understood", async () => {
  const query = z.object({ at: z.array(z.date()) });
  const { at } =
    (await bound({ query }, get("/?at=2026-07-01T10:00&at=2026-07-01T12:00+02:00"))).query;
  assert.deepEqual(at, [new Date("2026-07-01T10:00Z"), new Date("2026-07-01T10:00Z")]);
});

test("a body may be optional, aliased and validated asynchronously", async () => {
  const body = z.object({
    userName: z.string().refine((name) => Promise.resolve(name !== "taken")),
  });
  const spec = { body: body.optional(), aliases: { body: { userName: "user_name" } } };
  assert.equal((await bound(spec, post())).body, undefined);
  assert.deepEqual((await bound(spec, postJson({ user_name: "a" }))).body, { userName: "a" });
  assert.deepEqual((await bound(spec, postJson({ user_name: "taken" }))).places, [
    "body user_name",
  ]);
  assert.equal((await bound({ body }, post())).issues[0].type, "missing");
});

test("a schema of an unknown library gets the text as it came", async () => {
  const query = { "~standard": { version: 1, vendor: "own", validate: (value) => ({ value }) } };
  assert.deepEqual((await bound({ query }, get("/?a=1&b=2&b=3"))).query, { a: "1", b: ["2", "3"] });
});

test("the number of issues is bounded", async () => {
  const { issues } = await bound({ body: z.array(z.string()) }, postJson(Array(5000).fill(1)));
  assert.equal(issues.length, 1000);
});

test("an error handler replaces the answer", async () => {
  const router = quietRouter()
    .post("/", endpoint({ body: z.object({ age: z.number("Give a number") }) }, () => "ok"))
    .onError(RequestValidationError, ({ errors, values }) => ({ errors, values }));
  const response = await router.fetch(post("age=old", FORM));
  assert.equal(response.status, 422);
  assert.deepEqual(await response.json(), {
    errors: { age: ["Give a number"] },
    values: { age: "old" },
  });
});

test("synchronous work makes no promise", () => {
  const handler = endpoint({ query: z.object({ n: z.number() }) }, ({ query }) => query);
  assert.ok(quietRouter().get("/", handler).fetch(get("/?n=1")) instanceof Response);
});

test("a wrong spec is refused where it is written", () => {
  const refuses = (spec, message) => assert.throws(() => endpoint(spec, () => {}), message);
  refuses({ querry: z.object({}) }, /"querry" is not an option/);
  refuses({ body: { name: z.string() } }, /"body" is not a Standard Schema/);
  refuses({ limits: { bodySize: "1mb" } }, /"bodySize": 1mb is not a number/);
  refuses({ responses: { 200: { name: z.string() } } }, /response 200 is not a schema/);
  refuses({ status: 201, responses: { 200: z.string() } }, /status is 201, but responses has 200/);
});

test("property: any value survives a trip through form fields", async () => {
  const random = seededRandom(5);
  const text = () => random.list(0, 5, () => random.pick([..."a&=+% [.é😀\n0"])).join("");
  function sample(depth) {
    const kind = random.pick(depth > 0 ? ["text", "number", "flag", "list", "object"] : ["text"]);
    if (kind === "text") return [z.string(), text];
    if (kind === "number") return [z.number(), () => random.integer(1, 9999) / 8];
    if (kind === "flag") return [z.boolean(), () => random.chance(0.5)];
    if (kind === "object") return sampleObject(depth - 1);
    const [item, make] = sample(depth - 1);
    return [z.array(item), () => random.list(1, 3, make)];
  }
  function sampleObject(depth) {
    const members = random.list(1, 3, (index) => [`k${index}`, sample(depth)]);
    const build = (pick) => Object.fromEntries(members.map(([key, one]) => [key, pick(one)]));
    return [z.object(build(([schema]) => schema)), () => build(([, make]) => make())];
  }
  const flatten = (name, value) =>
    typeof value !== "object" ? [[name, String(value)]] : Object.entries(value).flatMap(
      ([key, item]) =>
        flatten(name ? random.pick([`${name}[${key}]`, `${name}.${key}`]) : key, item),
    );
  for (let round = 0; round < 150; round++) {
    const [body, make] = sampleObject(3);
    const value = make();
    const sent = new URLSearchParams(flatten("", value)).toString();
    assert.deepEqual((await bound({ body }, post(sent, FORM))).body, value, sent);
  }
});
