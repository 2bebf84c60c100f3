import assert from "node:assert/strict";
import { test } from "node:test";
import { endpoint } from "@crax/endpoints";
import { z } from "zod";
import { bound, inputLibraries } from "./bound.js";
import { formData, post } from "./support.js";

const JSON_TYPE = "application/json";
const ID = 9007199254740993n;
const jsonBlob = (text) => new Blob([text], { type: JSON_TYPE });
const file = new File(["a,b"], "rows.csv");

/** A multipart request from parts written as `[disposition, type, content]`. */
function multipart(...parts) {
  const text = parts.map(([disposition, type, content]) =>
    `--edge\r\nContent-Disposition: form-data; ${disposition}\r\n` +
    `${type ? `Content-Type: ${type}\r\n` : ""}\r\n${content}\r\n`
  ).join("");
  return post(`${text}--edge--\r\n`, "multipart/form-data; boundary=edge");
}

for (const [library, s] of Object.entries(inputLibraries)) {
  test(`${library}: a JSON part stands beside a file`, async () => {
    const body = s.object({ details: s.object({ id: s.bigint, at: s.date }), file: s.file });
    const text = `{"id":${ID},"at":"2026-03-01"}`;
    for (const details of [text, jsonBlob(text), jsonBlob(`\uFEFF${text}`)]) {
      const given = await bound({ body }, post(formData(["details", details], ["file", file])));
      assert.deepEqual(given.body.details, { id: ID, at: new Date("2026-03-01") });
    }
    const uploaded = formData(["details", text], ["file", jsonBlob("{}")]);
    assert.equal(await (await bound({ body }, post(uploaded))).body.file.text(), "{}");
  });

  test(`${library}: a part that says it is JSON may hold a list of strings`, async () => {
    const body = s.object({ tags: s.array(s.string), text: s.string });
    const sent = multipart(["name=tags", JSON_TYPE, '["a","b"]'], ["name=text", JSON_TYPE, "[1]"]);
    assert.deepEqual((await bound({ body }, sent)).body, { tags: ["a", "b"], text: "[1]" });
  });

  test(`${library}: a charset fails no media type, and reaches the handler`, async () => {
    const send = (type) =>
      bound({ body: s.object({ file: s.csv }) }, multipart(["name=file; filename=a", type, "a"]));
    const type = "text/csv; charset=windows-1252";
    assert.equal((await send(type)).body.file.type, type);
    assert.deepEqual((await send("text/html; x=text/csv")).places, ["body file"]);
  });

  test(`${library}: an empty file input moves no other file`, async () => {
    const empty = (name) => [`name="${name}"; filename=""`, "application/octet-stream", ""];
    const full = (name) => [`name="${name}"; filename="a.txt"`, "text/plain", "a"];
    const body = s.object({
      rows: s.array(s.object({ photo: s.optional(s.file), id: s.number })),
      slots: s.array(s.nullable(s.file)),
      files: s.array(s.file),
      avatar: s.nullable(s.file),
    });
    const id = (text) => ['name="rows[][id]"', "", text];
    const { rows, slots, files, avatar } = (await bound(
      { body },
      multipart(
        ...[empty("rows[][photo]"), id("1"), full("rows[][photo]"), id("2")],
        ...[empty("slots"), full("slots"), empty("files"), full("files"), empty("avatar")],
      ),
    )).body;
    assert.deepEqual(rows.map((row) => [row.id, row.photo?.name]), [[1, undefined], [2, "a.txt"]]);
    assert.deepEqual([slots[0], slots[1].name, files.length, avatar], [null, "a.txt", 1, null]);
  });

  test(`${library}: a JSON number reaches a big integer exactly`, async () => {
    const body = s.object({ ids: s.array(s.bigint), size: s.number, text: s.string });
    const text = `{"text":"\\" ${ID}","size":1e300,"ids":[${ID},-${ID + 2n},7,1.5e20,${ID}.0]}`;
    assert.deepEqual((await bound({ body }, post(text, JSON_TYPE))).body, {
      ids: [ID, -ID - 2n, 7n, 150000000000000000000n, ID],
      size: 1e300,
      text: `" ${ID}`,
    });
    assert.equal((await bound({ body: s.bigint }, post(`${ID}`, JSON_TYPE))).body, ID);
    for (const [schema, number] of [[s.bigint, `${ID}.5`], [s.integer, ID], [s.string, ID]]) {
      const { places } = await bound({ body: s.array(schema) }, post(`[${number}]`, JSON_TYPE));
      assert.deepEqual([...new Set(places)], ["body 0"]);
    }
  });
}

test("a schema that coerces gets the digits that were sent", async () => {
  const body = z.object({ big: z.coerce.bigint(), text: z.coerce.string() });
  const spec = { body, aliases: { body: { big: "id" } } };
  const given = await bound(spec, post(`{"id":${ID},"text":${ID}}`, JSON_TYPE));
  assert.deepEqual(given.body, { big: ID, text: String(ID) });
  assert.equal((await bound(spec, post(`{"id":${ID}.5,"text":1}`, JSON_TYPE))).status, 422);
});

test("z.preprocess gets the text of a JSON part", async () => {
  const details = z.object({ n: z.int() });
  for (const change of [(text) => JSON.parse(text), (text) => text.trim()]) {
    const body = z.object({ details: z.preprocess(change, details) });
    const given = await bound({ body }, multipart(["name=details", JSON_TYPE, '{"n":1}']));
    assert.deepEqual(given.body, { details: { n: 1 } });
  }
});

test("a JSON part is held to the limits of text and of JSON", async () => {
  const body = z.object({ details: z.object({}), file: z.file().optional() });
  const status = async (text) => {
    const handler = endpoint({ body, limits: { textSize: 100, depth: 3 } }, () => {});
    return (await handler(post(formData(["details", jsonBlob(text)])))).status;
  };
  assert.equal(await status('{"a":[[]]}'), 204);
  assert.equal(await status('{"a":[[[]]]}'), 400);
  assert.equal(await status('{"__proto__":{}}'), 400);
  assert.equal(await status(`{"a":"${"x".repeat(100)}"}`), 413);
});
