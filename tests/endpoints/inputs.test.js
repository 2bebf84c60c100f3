import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { bindForm } from "@crax/endpoints";
import { browserTest, withPage } from "../support/browser.js";
import { inputLibraries } from "./bound.js";
import { FORM, quietRouter, withServer } from "./support.js";

const MULTIPART = "multipart/form-data";
const ABSENT = Symbol("absent");
const upload = (name) => ({ name, mimeType: "text/csv", buffer: Buffer.from("a,b") });
const options = "<option value=1>One<option value=2>Two<option value=3>Three";
const input = (type, more = "") => (name) => `<input type=${type} name="${name}" ${more}>`;
const choices = (type) => (name) =>
  [1, 2].map((value) => input(type, `value=${value}`)(name)).join("");
const typing = (text) => (control) => control.fill(text);
const ticking = (control) => control.last().check();

/** By name: the control, its schema, how it is filled, and what it binds to filled and empty. */
function controlsOf(s) {
  const typed = (
    type,
    schema,
    text,
    value = text,
    empty = ABSENT,
  ) => [input(type, "step=any"), s.optional(schema), typing(text), value, empty];
  const moment = "2026-03-08T02:30";
  return {
    text: typed("text", s.string, " Zoë & co ", undefined, ""),
    search: typed("search", s.filled, "a+b"),
    password: typed("password", s.string, "%41", undefined, ""),
    tel: typed("tel", s.matching(/^\+\d+$/), "+4930123"),
    email: typed("email", s.email, "reader@example.com"),
    url: typed("url", s.url, "https://example.com/?a=1&b"),
    number: typed("number", s.number, "-1.5e3", -1500),
    big: typed("number", s.bigint, "9007199254740993", 9007199254740993n),
    date: typed("date", s.date, "2026-03-01", new Date("2026-03-01")),
    day: typed("date", s.day, "2026-03-01"),
    moment: typed("datetime-local", s.date, moment, new Date(`${moment}Z`)),
    time: typed("time", s.matching(/^\d\d:\d\d$/), "09:05"),
    month: typed("month", s.matching(/^\d{4}-\d\d$/), "2026-03"),
    week: typed("week", s.matching(/^\d{4}-W\d\d$/), "2026-W09"),
    color: typed("color", s.string, "#ff8800", undefined, "#000000"),
    range: typed("range", s.number, "7", 7, 50),
    nullable: [input("email"), s.nullable(s.email), typing("a@example.com"), "a@example.com", null],
    hidden: [
      input("hidden"),
      s.optional(s.number),
      (control) => control.evaluate((element) => element.value = "4"),
      4,
      ABSENT,
    ],
    area: [(name) => `<textarea name=${name}></textarea>`, s.string, typing("a\nb"), "a\r\nb", ""],
    box: [input("checkbox"), s.fallback(s.boolean, true), ticking, true, false],
    boxes: [choices("checkbox"), s.array(s.number), ticking, [2], []],
    radio: [choices("radio"), s.nullable(s.number), ticking, 2, null],
    select: [
      (name) => `<select name=${name}><option value="">None${options}</select>`,
      s.optional(s.number),
      (control) => control.selectOption("2"),
      2,
      ABSENT,
    ],
    multiple: [
      (name) => `<select name=${name} multiple>${options}</select>`,
      s.array(s.number),
      (control) => control.selectOption(["1", "3"]),
      [1, 3],
      [],
    ],
    size: [
      (name) => input("number")(`${name}[width]`),
      s.optional(s.object({ width: s.number })),
      typing("3"),
      { width: 3 },
      ABSENT,
    ],
  };
}

function fileControlsOf(s) {
  const choosing = (...names) => (control) => control.setInputFiles(names.map(upload));
  return {
    file: [input("file"), s.optional(s.csv), choosing('é "1".csv'), 'é "1".csv', ABSENT],
    files: [input("file", "multiple"), s.array(s.file), choosing("a", "b"), ["a", "b"], []],
  };
}

const controlsFor = (s, type) => ({ ...controlsOf(s), ...type === MULTIPART && fileControlsOf(s) });
const column = (controls, index) =>
  Object.fromEntries(
    Object.entries(controls).map(([name, row]) => [name, row[index]])
      .filter(([, value]) => value !== ABSENT),
  );

function createSite(results) {
  return quietRouter().get("/", (_, { query }) => {
    const controls = Object.entries(controlsFor(inputLibraries.zod, query.get("type")));
    const page = `<!doctype html><form method=post enctype="${query.get("type")}">
      ${controls.map(([name, [html]]) => `<p id=${name}>${html(name)}</p>`).join("")}
      <button name=action value=save>Save</button><input type=image name=at alt=Map></form>`;
    return new Response(page, { headers: { "content-type": "text/html; charset=utf-8" } });
  }).post("/", async (request, { query }) => {
    for (const s of Object.values(inputLibraries)) {
      const schema = s.object({
        ...column(controlsFor(s, query.get("type")), 1),
        action: s.optional(s.literal("save")),
        at: s.optional(s.object({ x: s.number, y: s.number })),
      });
      const { data, errors } = await bindForm(request, schema);
      if (data?.file) data.file = data.file.name;
      if (data?.files) data.files = data.files.map((file) => file.name);
      results.push(data ?? errors);
    }
    return "Received";
  });
}

test("Chromium submits every kind of input, filled and empty", browserTest, () => {
  const results = [];
  return withServer(createSite(results), (origin) =>
    withPage(async (page) => {
      async function submit(button, expected) {
        await page.locator(button).evaluate((element) => element.click());
        await page.getByText("Received").waitFor();
        assert.deepEqual(results.splice(0), [expected, expected, expected]);
      }
      for (const type of [FORM, MULTIPART]) {
        const controls = controlsFor(inputLibraries.zod, type);
        await page.goto(`${origin}/?type=${type}`);
        await submit("[type=image]", { ...column(controls, 4), at: { x: 0, y: 0 } });
        await page.goto(`${origin}/?type=${type}`);
        for (const [name, [, , fill]] of Object.entries(controls)) {
          await fill(page.locator(`#${name} > *`));
        }
        await submit("button", { ...column(controls, 3), action: "save" });
      }
    }));
});
