import assert from "node:assert/strict";
import { test } from "node:test";
import { field, model, schemaOf } from "@crax/db";
import { bindForm, endpoint, openapi } from "@crax/endpoints";
import { Router } from "@crax/routing";
import { z } from "zod";

const Writer = model("Writer", { name: field.string(20), password: field.string(200) });
const Story = model("Story", {
  title: field.string(10).label("Headline").help("Shown in lists."),
  body: field.text().default(""),
  note: field.string(10).nullable().default("new"),
  writer_id: field.foreignKey(Writer),
  price: field.decimal(5, 2).default("1.5"),
  views: field.bigint().default(0n),
  shownAt: field.datetime().nullable(),
  live: field.boolean().default(true),
  extras: field.json().nullable(),
  cover: field.bytes().nullable(),
  token: field.string(20).default(() => "secret"),
  twice: field.integer().generated('"writer_id" * 2'),
});
const fields = Object.keys(Story.c).slice(1, -1);
const NewStory = schemaOf(Story, { for: "insert", fields });
const StoryChanges = schemaOf(Story, { for: "update", fields });

const validate = (schema, value) => schema["~standard"].validate(value);
const describe = (schema, target = "draft-2020-12") =>
  schema["~standard"].jsonSchema.input({ target });
const problems = ({ issues }) =>
  Object.fromEntries(issues.map(({ path = [], message }) => [path.join("."), message]));
const post = (body, headers) => new Request("http://localhost/", { method: "POST", body, headers });
const submit = (schema, values) => bindForm(post(new URLSearchParams(values)), schema);

test("an insert needs what the model needs, and no other key gets through", () => {
  const schema = schemaOf(Writer, { for: "insert", fields: ["name"] });
  assert.deepEqual(validate(schema, { name: "a", id: 1, password: "x" }), { value: { name: "a" } });
  assert.deepEqual(problems(validate(NewStory, { title: " " })), {
    title: "This field is required",
    writer_id: "This field is required",
  });
  for (const value of [null, [], "text"]) assert.ok(validate(StoryChanges, value).issues);
  assert.deepEqual(validate(StoryChanges, { note: "" }), { value: { note: "" } });
});

test("wrong values get advice that a person can follow", () => {
  const sent = {
    title: "🙂".repeat(11),
    body: "a\0",
    writer_id: 2 ** 31,
    price: "1.234",
    shownAt: "2026-02-30T00:00:00Z",
    cover: "not base64",
  };
  assert.deepEqual(problems(validate(NewStory, sent)), {
    title: "Use at most 10 characters",
    body: "This holds a character that cannot be stored",
    writer_id: "Enter a whole number from -2147483648 to 2147483647",
    price: "Enter a number with at most 3 digits before the point and 2 after it",
    shownAt: "Enter a date and time such as 2026-12-31T09:30:00Z, in the years 1000 to 9999",
    cover: "Send a file, or its bytes in base64",
  });
});

test("it reads JSON's forms by itself, as another framework needs", () => {
  const sent = {
    price: 2.5,
    views: "9007199254740993",
    shownAt: "2026-07-01T09:30",
    cover: "AP8=",
  };
  assert.deepEqual(validate(StoryChanges, sent).value, {
    price: "2.50",
    views: 9007199254740993n,
    shownAt: new Date("2026-07-01T09:30:00Z"),
    cover: new Uint8Array([0, 255]),
  });
  assert.ok(validate(StoryChanges, { views: 2 ** 53 }).issues);
});

test("mistakes in the options fail at once", () => {
  for (
    const [options, message] of [
      [{ for: "insert" }, /"fields" must list/],
      [{ for: "insert", omit: ["token"] }, /"fields" must list/],
      [{ fields: ["title"] }, /"for" must be/],
      [{ for: "row", fields: ["titel"] }, /"titel" is not a field/],
      [{ for: "row", fields: ["title"], omit: ["tokn"] }, /"tokn" is not in "fields"/],
      [{ for: "update", fields: ["twice"] }, /the database generates "twice"/],
      [{ for: "row", fields: [], extra: { tags: [] } }, /the extra "tags"/],
      [{ for: "row", fields: [], exclude: [] }, /"exclude" is not one of/],
    ]
  ) assert.throws(() => schemaOf(Story, options), message);
});

test("JSON Schema has what a form needs, and no default that a function gives", () => {
  const { properties, required } = describe(NewStory);
  assert.deepEqual(required, ["title", "writer_id"]);
  assert.partialDeepStrictEqual(properties, {
    title: { title: "Headline", description: "Shown in lists.", minLength: 1, maxLength: 10 },
    body: { default: "", "x-crax-multiline": true },
    writer_id: { title: "Writer", "x-crax-references": { model: "Writer", field: "id" } },
    price: { format: "decimal", default: "1.50", "x-crax-step": "0.01" },
    views: { default: "0" },
    shownAt: { title: "Shown at", anyOf: [{ format: "date-time" }, { type: "null" }] },
  });
  assert.doesNotMatch(JSON.stringify(properties), /secret/);
  assert.doesNotMatch(JSON.stringify(describe(StoryChanges)), /"default":|"required"/);
  assert.equal(describe(NewStory, "openapi-3.0").properties.note.nullable, true);
  assert.throws(() => describe(NewStory, "draft-04"), /"draft-04" is not one of/);
  assert.doesNotMatch(JSON.stringify(Story.metadata), /Headline|Shown in/);
});

test("a form's text becomes each kind of value, and a blank clears or is refused", async () => {
  const typed = {
    title: "A",
    body: "",
    note: "",
    writer_id: "7",
    price: ".5",
    views: "",
    shownAt: "2026-07-01T09:30",
    extras: '{"a": [1]}',
    token: "",
  };
  assert.deepEqual((await submit(NewStory, typed)).data, {
    title: "A",
    body: "",
    note: null,
    writer_id: 7,
    price: "0.50",
    shownAt: new Date("2026-07-01T09:30:00Z"),
    live: false,
    extras: { a: [1] },
  });
  const { errors } = await submit(StoryChanges, { title: "", views: "", extras: "{a}", note: "" });
  assert.deepEqual({ ...errors }, {
    title: ["This field is required"],
    views: ["This field is required"],
    extras: ["Enter valid JSON"],
  });
  for (
    const [extras, valid] of [["[12345678901234567890]", false], [
      '["12345678901234567890", 0.12345678901234567]',
      true,
    ]]
  ) {
    assert.equal((await submit(StoryChanges, { extras })).valid, valid, extras);
  }
  const upload = new FormData();
  upload.set("cover", new File([], ""));
  assert.deepEqual((await bindForm(post(upload), StoryChanges)).data, { live: false });
  upload.set("cover", new File(["hi"], "cover.txt"));
  upload.set("extras", '"text"');
  assert.deepEqual((await bindForm(post(upload), StoryChanges)).data, {
    live: false,
    extras: "text",
    cover: new Uint8Array([104, 105]),
  });
});

test("clearing a value that only an insert would fill in is not taken for keeping it", async () => {
  const edit = (sent, initial) => {
    const body = new URLSearchParams({ title: "A", writer_id: "7", ...sent });
    return bindForm(post(body), NewStory, { initial });
  };
  const row = { price: "9.00", token: "old", body: "Text", note: "x", cover: new Uint8Array(1) };
  const form = await edit({ price: "", token: " ", body: "", note: "", cover: "" }, row);
  const required = ["This field is required"];
  assert.deepEqual({ ...form.errors }, { price: required, token: required });
  assert.ok((await edit({}, row)).valid);
  assert.ok((await edit({ price: "", views: "" }, { views: 0n })).valid);
});

test("refinements, extras and a check of the whole", async () => {
  const schema = schemaOf(Writer, {
    for: "insert",
    fields: ["id", "name", "password"],
    omit: ["id"],
    refine: {
      name: z.email().max(99).transform((text) => text.replace("ß", "ss").repeat(2)),
      password: (text) => Promise.resolve(text.length < 3 ? "Too short" : undefined),
    },
    extra: {
      again: field.string(200),
      news: field.boolean().default(true),
      stories: [field.foreignKey(Story)],
      rank: z.int().default(1),
    },
    check: ({ password, again }) => password === again ? undefined : { again: "They differ" },
  });
  const good = { name: "a@b.co", password: "abc", again: "abc", stories: [1] };
  assert.deepEqual(await validate(schema, good), {
    value: { ...good, name: "a@b.coa@b.co", news: true, rank: 1 },
  });
  assert.deepEqual(problems(await validate(schema, { ...good, again: "x" })), {
    again: "They differ",
  });
  const bad = { ...good, name: "long@example.com", password: "a", stories: [1, "x"] };
  assert.deepEqual(problems(await validate(schema, bad)), {
    name: "Use at most 20 characters",
    password: "Too short",
    "stories.1": "Enter a whole number",
  });
  assert.partialDeepStrictEqual(describe(schema), {
    required: ["name", "password", "again", "stories"],
    properties: {
      name: { format: "email", maxLength: 20 },
      stories: { title: "Stories", items: { "x-crax-references": { model: "Story" } } },
    },
  });
});

test("an endpoint takes, sends and documents only the named fields", async () => {
  const Shown = schemaOf(Story, {
    for: "row",
    name: "Story",
    fields: ["title", "views", "cover", "shownAt", "extras"],
    extra: { writer: schemaOf(Writer, { for: "row", fields: ["name"] }).nullable() },
  });
  const router = new Router();
  router.post(
    "/",
    endpoint(
      { body: NewStory, responses: { 200: Shown.array() } },
      ({ body }) => [{ ...body, title: "", writer: { name: "a", password: "hash" } }],
    ),
  );
  router.mount("/docs", openapi(router, { info: { title: "Stories", version: "1" } }));
  const sent = { views: "9007199254740993", cover: "AP8=", shownAt: null, extras: "{text" };
  const body = JSON.stringify({ ...sent, title: "A", writer_id: 1 });
  const response = await router.fetch(post(body, { "content-type": "application/json" }));
  assert.deepEqual(await response.json(), [{ ...sent, title: "", writer: { name: "a" } }]);
  const document = await (await router.fetch(new Request("http://localhost/docs/openapi.json")))
    .json();
  assert.equal(document.components.schemas.Story.properties.title.title, "Headline");
  assert.doesNotMatch(JSON.stringify(document), /x-crax|password|secret/);
});
