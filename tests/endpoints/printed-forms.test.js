import assert from "node:assert/strict";
import { test } from "node:test";
import { type } from "arktype";
import * as v from "valibot";
import { z } from "zod";
import { bindForm, formOf } from "@crax/endpoints";
import { Router } from "@crax/routing";
import { render, templates } from "@crax/views";
import { browserTest, withPage } from "../support/browser.js";
import { withServer } from "../support/loopback.js";
import { inFolder } from "../responses/fixtures.js";

const shown = (schema, options) => formOf(new Request("http://localhost/"), schema, options);
const post = (body) =>
  new Request("http://localhost/", {
    method: "POST",
    body: typeof body === "string" ? new URLSearchParams(body) : body,
  });
const sent = (schema, body, options) => formOf(post(body), schema, options);
const pick = (fields, key) =>
  Object.fromEntries(Object.values(fields).map((field) => [field.name, field[key]]));

test("each library's types get the right control and required mark", async () => {
  for (
    const schema of [
      z.object({
        name: z.string().min(1),
        bio: z.string(),
        email: z.email(),
        age: z.int().optional(),
        news: z.boolean(),
        size: z.enum(["s", "m"]),
        tags: z.array(z.enum(["a", "b"])),
        born: z.date(),
      }),
      v.object({
        name: v.pipe(v.string(), v.minLength(1)),
        bio: v.string(),
        email: v.pipe(v.string(), v.email()),
        age: v.optional(v.number()),
        news: v.boolean(),
        size: v.picklist(["s", "m"]),
        tags: v.array(v.picklist(["a", "b"])),
        born: v.date(),
      }),
      type({
        name: "string > 0",
        bio: "string",
        email: "string.email",
        "age?": "number.integer",
        news: "boolean",
        size: "'s' | 'm'",
        tags: "('a' | 'b')[]",
        born: "Date",
      }),
    ]
  ) {
    const { fields, status, valid } = await shown(schema);
    assert.deepEqual([status, valid], [200, false]);
    assert.deepEqual(pick(fields, "input"), {
      name: "text",
      bio: "text",
      email: "email",
      age: "number",
      news: "checkbox",
      size: "select",
      tags: "checkboxes",
      born: "datetime-local",
    });
    assert.deepEqual(Object.keys(fields).filter((name) => fields[name].required).sort(), [
      "born",
      "email",
      "name",
      "size",
    ]);
  }
});

test("a list's values and choices have one shape, however many were sent", async () => {
  const schema = z.object({ tags: z.array(z.enum(["a", "b"])) });
  for (
    const [body, values, raw] of [["x=1", []], ["tags=b", ["b"], "b"], [
      "tags=a&tags=b",
      ["a", "b"],
      ["a", "b"],
    ]]
  ) {
    const form = await sent(schema, body);
    assert.deepEqual([form.fields.tags.values, form.values.tags], [values, raw]);
    assert.deepEqual(
      form.fields.tags.choices.filter((each) => each.selected).map((each) => each.value),
      values,
    );
  }
});

test("labels, help and errors are tied to their control, and all text stays text", async () => {
  const text = `"><script>'&`;
  const schema = z.object({
    firstName: z.string().min(99, text).describe(text),
    token: z.string().min(1),
  });
  const inputs = { token: { input: "hidden" }, firstName: { attributes: { placeholder: text } } };
  const form = await sent(schema, new URLSearchParams({ firstName: text }), { inputs });
  form.errors.elsewhere = ["Try later"];
  const html = `${form}`;
  assert.doesNotMatch(html, /<script/);
  assert.match(html, /<label for="id_firstName">First name /);
  assert.match(
    html,
    /aria-invalid="true" autofocus aria-describedby="id_firstName-help id_firstName-errors"/,
  );
  assert.match(html, /id="id_firstName-help"[^]*id="id_firstName-errors"/);
  assert.deepEqual(form.generalErrors, [...form.errors.token, "Try later"]);
  assert.equal(form.status, 422);
  assert.match(
    `${form.fields.firstName.control({ class: "wide", required: false })}`,
    /^<input (?!.* required).*class="wide">$/,
  );
  assert.deepEqual(Object.keys(form), ["values", "errors", "valid"]);
});

test("passwords are never shown, and chosen files are named", async () => {
  const schema = z.object({
    password: z.string(),
    pin: z.string(),
    photo: z.file().mime("image/png"),
  });
  const options = {
    initial: { password: "hash", pin: "hash" },
    inputs: { pin: { input: "password" } },
  };
  const body = new FormData();
  for (const name of ["password", "pin"]) body.set(name, "typed");
  body.set("photo", new File(["a"], "me.txt"));
  const form = await sent(schema, body, options);
  assert.doesNotMatch(`${await shown(schema, options)}${form}`, /hash|typed/);
  assert.deepEqual([form.multipart, form.fields.photo.files], [true, ["me.txt"]]);
  assert.match(`${form.fields.photo}`, /accept="image\/png"[^]*Choose me.txt again/);
});

test("only the choices on offer are accepted, however a value is sent", async () => {
  const schema = z.object({
    owner: z.int().optional(),
    tags: z.array(z.int()),
    lines: z.array(z.object({ item: z.int() })),
  });
  const choices = [[1, "One"], 2];
  const inputs = { "owner": { choices }, "tags": { choices }, "lines.item": { choices } };
  assert.equal(
    (await sent(schema, "owner=01&tags=1&tags=2&lines.0.item=2", { inputs })).valid,
    true,
  );
  for (
    const [body, name] of [["owner=3", "owner"], ["tags=1&tags=3", "tags"], ["tags=[3]", "tags"], [
      "lines[4][item]=3",
      "lines.4.item",
    ], ['lines=[{"item":3}]', "lines"]]
  ) {
    const form = await sent(schema, body, { inputs });
    assert.deepEqual([form.valid, Object.keys(form.errors)], [false, [name]], body);
  }
  await assert.rejects(shown(schema, { inputs: { onwer: { choices } } }), /no field "onwer"/);
  const retired = await shown(schema, { inputs, initial: { owner: 9 } });
  assert.deepEqual(retired.fields.owner.choices.at(-1), { value: "9", label: "9", selected: true });
});

test("a local time is read in the zone that it was shown in, at both clock changes", async () => {
  const schema = z.object({ at: z.date() });
  for (
    const [typed, known, instant] of [
      ["2026-07-01T12:00", "", "2026-07-01T10:00:00.000Z"],
      ["2026-03-29T02:30", "", "2026-03-29T01:30:00.000Z"],
      ["2026-10-25T02:30", "", "2026-10-25T00:30:00.000Z"],
      ["2026-10-25T02:30", "2026-10-25T01:30:00.000Z", "2026-10-25T01:30:00.000Z"],
    ]
  ) {
    const form = await bindForm(post(`at=${typed}&~time=Europe/Berlin,${known},at`), schema);
    assert.deepEqual([form.data.at.toISOString(), form.fields.at.value], [instant, typed]);
  }
});

test("a value that its usual input would damage gets another", async () => {
  const schema = z.object({
    hours: z.string(),
    opens: z.iso.time(),
    since: z.date(),
    role: z.enum(["a", "b"]),
  });
  const initial = { hours: "Mon\nTue", opens: "09:30:00.123456", since: new Date(5), role: "b" };
  const { fields } = await shown(schema, { initial, inputs: { since: { input: "hidden" } } });
  assert.match(`${fields.hours.control()}`, /^<textarea[^>]*>Mon\nTue</);
  assert.match(`${fields.opens.control()}`, /type="text" value="09:30:00.123456"/);
  assert.match(`${fields.since}`, /type="hidden" value="1970-01-01T00:00:00.005Z"/);
  assert.match(
    `${fields.role.control()}`,
    /required><option value="">.*<option value="b" selected>/,
  );
});

test("a message about a whole list is shown once, at the list", async () => {
  const schema = z.object({
    lines: z.array(z.object({ count: z.int() })).refine(() => false, "Too few"),
  });
  const form = await sent(schema, "lines.3.count=1");
  assert.deepEqual([form.fields.lines.errors, form.generalErrors], [["Too few"], []]);
  assert.deepEqual(form.fields.lines.rows.map(({ name }) => name), ["lines.3", "lines.4"]);
  assert.equal(`${form}`.match(/Too few/g).length, 1);
});

test("a form that was not the one posted shows its initial values", async () => {
  const form = await sent(z.object({ name: z.string() }), "name=b", {
    initial: { name: "a" },
    submitted: false,
  });
  assert.deepEqual([form.fields.name.value, form.status, await form.save(assert.fail)], [
    "a",
    200,
    undefined,
  ]);
});

test("unions and schemas that contain themselves print", async () => {
  const Node = z.object({
    name: z.string(),
    get children() {
      return z.array(Node);
    },
  });
  const { fields } = await shown(Node, {
    initial: { name: "a", children: [{ name: "b", children: [] }] },
  });
  assert.deepEqual(fields.children.rows.map((row) => row.fields.name.value), ["b", ""]);
  const Payment = z.discriminatedUnion("kind", [
    z.object({ kind: z.literal("card"), number: z.int() }),
    z.object({ kind: z.literal("cash") }),
  ]);
  const payment = (await shown(Payment)).fields;
  assert.deepEqual(payment.kind.choices.map(({ value }) => value), ["card", "cash"]);
  assert.deepEqual(pick(payment, "required"), { kind: true, number: false });
});

const Order = z.strictObject({
  title: z.string().refine((title) => title !== "bad", "Choose another"),
  notes: z.string(),
  price: z.number(),
  due: z.date(),
  day: z.iso.date().nullable(),
  urgent: z.boolean().default(true),
  paid: z.boolean().nullable(),
  size: z.enum(["s", "m"]),
  extras: z.array(z.enum(["bag", "card"])).optional(),
  words: z.array(z.string()),
  settings: z.record(z.string(), z.int()),
  address: z.object({ city: z.string().min(1), zip: z.int() }).optional(),
  lines: z.array(
    z.object({
      item: z.string().min(1),
      count: z.int().default(1),
      gift: z.boolean(),
      marks: z.array(z.enum(["x", "y"])),
    }),
  ),
});
const ORDER = {
  title: 'Fish & "Chips"',
  notes: "\r\nTwo\r\nlines",
  price: 0.1,
  due: new Date("2026-10-25T01:30:05.250Z"),
  day: null,
  urgent: false,
  paid: null,
  size: "m",
  extras: ["card"],
  words: ["a", "b"],
  settings: { a: 1 },
  lines: [{ item: "one", count: 2, gift: true, marks: ["y"] }, {
    item: "two",
    count: 3,
    gift: false,
    marks: [],
  }],
};
const PAGE =
  '<!doctype html><title>Order</title><form method="post">{{ form }}<button>Save</button></form>';

test(
  "a browser sends back what was shown, and gets back what it sent",
  browserTest,
  inFolder({ "page.vto": PAGE }, (directories) => {
    const saved = [];
    const app = new Router().use(templates({ directories })).route("/", async (request, info) => {
      const form = await formOf(request, Order, {
        initial: ORDER,
        timeZone: "Europe/Berlin",
        inputs: { size: { input: "radio" } },
      });
      return await form.save((data) => (saved.push(data), "Saved")) ??
        render(info, "page.vto", { form }, { status: form.status });
    });
    return withServer(app, {}, ({ url }) =>
      withPage(async (page) => {
        const submit = () =>
          Promise.all([
            page.waitForNavigation(),
            page.getByRole("button", { name: "Save" }).click(),
          ]);
        await page.goto(`${url}`);
        await submit();
        assert.deepEqual(saved.pop(), ORDER);

        await page.goto(`${url}`);
        await page.getByLabel("Title").fill("bad");
        await page.getByLabel("card").uncheck();
        await page.getByLabel("Words 1").fill("");
        await page.getByLabel("Words 3").fill("c");
        await page.getByLabel("Remove Lines 1").check();
        const spare = page.getByRole("group", { name: "Lines 3" });
        await spare.getByLabel("x", { exact: true }).check();
        await page.getByLabel("Paid").selectOption("No");
        await submit();
        assert.deepEqual(saved, []);
        assert.deepEqual(
          await page.locator("[aria-invalid]").evaluateAll((all) => all.map(({ name }) => name)),
          ["title", "lines.2.item"],
        );
        await page.getByLabel("Title").fill("good");
        await page.locator('[name="lines.2.item"]').fill("three");
        await submit();
        const lines = [ORDER.lines[1], { item: "three", count: 1, gift: false, marks: ["x"] }];
        assert.deepEqual(saved.pop(), {
          ...ORDER,
          title: "good",
          extras: [],
          words: ["b", "c"],
          paid: false,
          lines,
        });
      }));
  }),
);
