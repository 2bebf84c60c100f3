import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { endpoint, openapi } from "@crax/endpoints";
import { apiKeyAuth } from "@crax/security";
import { z } from "zod";
import { browserTest, withPage } from "../support/browser.js";
import { libraries } from "./libraries.js";
import { runtime } from "../support/runtime.js";
import { quietRouter, withServer } from "./support.js";

const options = { ...browserTest, timeout: 400_000 };
const upload = (text) => ({ name: "a.txt", mimeType: "text/plain", buffer: Buffer.from(text) });

/** By name: the schema, and the value that is entered and must arrive. */
function kindsIn(s) {
  const point = s.object({ x: s.number, label: s.string });
  const scalars = {
    text: [s.string, "a, b & c"],
    number: [s.number, -1.5],
    flag: [s.boolean, false],
    day: [s.date, new Date(0)],
    big: [s.bigint, 2n ** 62n + 1n],
    choice: [s.union(s.literal("red"), s.literal("blue")), "blue"],
    numbers: [s.array(s.number), [1, 2]],
    point: [point, { x: 1, label: "a" }],
  };
  const named = {
    ...scalars,
    quoted: [s.string, '"1.10"'],
    codes: [s.array(s.string), ["1.10"]],
    maybe: [s.nullable(s.number), 2],
    words: [s.array(s.string), ["a,b", "c"]],
    maybeList: [s.nullable(s.array(s.number)), [3, 4]],
    commas: [s.array(s.number), [5, 6]],
    pipes: [s.array(s.string), ["a,b", "c"]],
    scores: [s.record(s.number), { a: 1 }],
    points: [s.array(point), [{ x: 1, label: "a" }, { x: 2, label: "b" }]],
    deep: [s.object({ at: point, ids: s.array(s.number) }), { at: scalars.point[1], ids: [1] }],
    grid: [s.array(s.array(s.number)), [[1, 2], [3]]],
  };
  const files = {
    photo: [s.file, upload("one")],
    maybePhoto: [s.nullable(s.file), upload("two")],
    photos: [s.array(s.file), [upload("three"), upload("four")]],
  };
  const { numbers: _, ...single } = scalars;
  return {
    path: ["path", scalars],
    query: ["query", named],
    headers: ["headers", { ...scalars, authorization: [s.string, "Token a"] }],
    cookies: ["cookies", { ...single, commas: named.commas }],
    form: ["body", named],
    multipart: ["body", { ...named, ...files }],
  };
}

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

async function withFilesRead(value) {
  if (value instanceof File) return upload(await value.text());
  return Array.isArray(value) ? await Promise.all(value.map(withFilesRead)) : value;
}

/** Serves an operation for each spec, and gives `use` a function that tries one out. */
function withOperations(specs, use) {
  const router = quietRouter();
  let received;
  for (const [id, { pattern = "", ...spec }] of Object.entries(specs)) {
    const handler = endpoint({ ...spec, operationId: id }, async (input) => {
      received = {};
      const part = ["body", "query", "headers", "cookies", "path"].find((key) => spec[key]);
      for (const key in input[part]) received[key] = await withFilesRead(input[part][key]);
    });
    router.post(`/${id}${pattern}`, handler);
  }
  router.mount("/docs", openapi(router));
  return withServer(router, (origin) =>
    withPage(async (page) => {
      page.setDefaultTimeout(60_000);
      await page.goto(`${origin}/docs`);
      await use(async (id, values) => {
        const block = page.locator(`#operations-default-${id}`);
        await block.locator(".opblock-summary-control").click();
        await block.getByRole("button", { name: "Try it out" }).click();
        for (const [name, value] of Object.entries(values)) {
          await enter(
            block.locator(`[data-param-name=${name}], [data-property-name=${name}]`),
            value,
          );
        }
        await block.getByRole("button", { name: "Execute" }).click();
        const outcome = block.locator(
          ".live-responses-table .response, .validation-errors, .invalid",
        );
        assert.match(
          await outcome.first().innerText(),
          /^204/,
          `${id}: ${await block.innerText()}`,
        );
        await block.locator(".opblock-summary-control").click();
        return received;
      }, page);
    }));
}

async function enter(row, value) {
  const control = row.locator("select, textarea, input:not([type=checkbox]), .json-schema-array");
  const kind = await control.first().evaluate((it) => it.type ?? "list");
  if (kind === "list") {
    const items = control.first().locator("> .json-schema-form-item");
    while (await items.count() < value.length) {
      await control.first().locator("> .json-schema-form-item-add").click();
    }
    for (const [index, item] of value.entries()) await enter(items.nth(index), item);
  } else if (kind === "file") await control.setInputFiles(value);
  else if (kind.startsWith("select")) await control.selectOption(String(value));
  else {
    const isText = typeof value !== "object" || value instanceof Date;
    await control.fill(isText ? String(value.toJSON?.() ?? value) : JSON.stringify(value));
    await control.blur();
  }
}

for (const [library, s] of Object.entries(libraries)) {
  // The page is the same on every runtime, and each run takes many seconds.
  if (library !== "zod" && runtime !== "node") continue;

  test(`${library}: "Try it out" sends every kind of parameter and form field`, options, () => {
    const places = kindsIn(s);
    const specs = mapValues(places, ([part, kinds]) => ({
      [part]: s.object(mapValues(kinds, ([schema]) => schema)),
      ...part === "body" && { bodyType: "form" },
      ...part === "path" && { pattern: Object.keys(kinds).map((name) => `/{${name}}`).join("") },
      ...kinds.commas &&
        { separators: { [part]: { commas: ",", ...kinds.pipes && { pipes: "|" } } } },
    }));
    return withOperations(specs, async (tryOut, page) => {
      for (const [id, [, kinds]] of Object.entries(places)) {
        const values = mapValues(kinds, ([, value]) => value);
        assert.deepEqual(await tryOut(id, values), values, id);
      }
      assert.deepEqual(await page.context().cookies(), []);
      assert.equal(await page.locator(".auth-wrapper .authorize").count(), 0);
    });
  });
}

test('"Try it out" binds its own examples, and sends a key as a cookie', options, () => {
  const fields = {
    count: z.int(),
    small: z.int32(),
    email: z.email(),
    id: z.uuid(),
    at: z.iso.datetime(),
    day: z.date(),
    big: z.int64(),
    tags: z.array(z.string()),
    rows: z.array(z.object({ n: z.int() })),
    group: z.object({ n: z.int() }),
  };
  const body = z.object(fields);
  const specs = {
    json: { body },
    form: { body, bodyType: "form" },
    multipart: {
      body: body.extend({ photo: z.file().optional(), more: z.array(z.file()).optional() }),
    },
    guarded: { query: z.object({}), deps: { key: apiKeyAuth("key", { in: "cookie" }) } },
    query: {
      query: z.object({
        n: z.int().optional(),
        ids: z.array(z.int()).optional(),
        page: z.int().default(1),
      }),
    },
  };
  return withOperations(specs, async (tryOut, page) => {
    for (const id of ["json", "form", "multipart"]) {
      const { count, small, email, rows, photo } = await tryOut(id, {});
      assert.deepEqual([count, small, email, rows, photo], [
        0,
        0,
        "user@example.com",
        [{ n: 0 }],
        undefined,
      ], id);
    }
    assert.deepEqual(await tryOut("query", {}), { page: 1 });

    await page.locator(".auth-wrapper .authorize").click();
    await page.locator(".auth-container input").fill("a key");
    await page.locator(".auth-btn-wrapper .authorize").click();
    await page.locator(".btn-done").click();
    assert.deepEqual(await tryOut("guarded", {}), {});
  });
});
