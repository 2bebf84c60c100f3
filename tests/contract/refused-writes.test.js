import assert from "node:assert/strict";
import { test } from "node:test";
import { z } from "zod";
import * as crax from "@crax/crax";
import { engines, throwawayDatabase } from "../support/databases.js";

const { field, model } = crax;
const Shelf = model("Shelf", { name: field.string(20) });
const Book = model("Book", {
  code: field.string(20).unique().label("Shelf mark").help("On the spine."),
  shelf_id: field.foreignKey(Shelf),
  notes: field.text().nullable(),
  price: field.decimal(6, 2).default("1.00"),
});
const NewBook = crax.schemaOf(Book, {
  for: "insert",
  fields: ["code", "shelf_id", "notes", "price"],
});
const insert = (values) => Book.query.insert(values);

const postJson = (body) =>
  new Request("http://localhost/", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
  });

for (const { engine, options } of engines) {
  test(`${engine}: a taken value and a missing row are the client's to mend`, options, async () => {
    const { url, drop } = await throwawayDatabase(engine);
    const databases = await crax.connect({ default: url });
    try {
      await crax.createTables([Shelf, Book]);
      const { id } = await Shelf.query.insert({ name: "top" });
      await insert({ code: "a", shelf_id: id });
      const logged = [];
      const routerOf = (handler) =>
        new crax.Router({ logError: (error) => logged.push(error) }).post("/", handler);
      const create = crax.endpoint(
        { body: NewBook },
        ({ body }) => crax.transaction(() => insert(body)),
      );

      for (
        const [values, name, status] of [[{ code: "a", shelf_id: id }, "code", 409], [
          { code: "b", shelf_id: id + 1 },
          "shelf_id",
          422,
        ]]
      ) {
        const body = new URLSearchParams(values);
        const form = await crax.formOf(
          new Request("http://localhost/", { method: "POST", body }),
          NewBook,
        );
        assert.equal(await form.save(insert), undefined);
        assert.deepEqual([form.valid, form.status, form.fields[name].errors.length], [
          false,
          422,
          1,
        ]);
        for (const answer of [routerOf(create).fetch, create]) {
          const response = await answer(postJson(values));
          assert.equal(response.status, status);
          assert.deepEqual((await response.json()).map((issue) => [issue.loc, issue.msg]), [[
            [name],
            form.errors[name][0],
          ]]);
        }
      }
      assert.deepEqual(logged, []);

      const own = routerOf(create).onError(
        crax.UniqueViolationError,
        () => crax.text("own", { status: 400 }),
      );
      assert.equal((await own.fetch(postJson({ code: "a", shelf_id: id }))).status, 400);
      const mistaken = crax.endpoint(
        { body: z.object({ notes: z.string() }) },
        ({ body }) => insert({ ...body, code: "a", shelf_id: id }),
      );
      assert.equal((await routerOf(mistaken).fetch(postJson({ notes: "" }))).status, 500);
      assert.ok(logged[0] instanceof crax.UniqueViolationError);
    } finally {
      await databases.close();
      await drop();
    }
  });
}

test("a model's form has its labels, help, limits and defaults", async () => {
  const { code, shelf_id, notes, price } =
    (await crax.formOf(new Request("http://localhost/"), NewBook)).fields;
  assert.deepEqual([code.label, code.help, code.required, shelf_id.label], [
    "Shelf mark",
    "On the spine.",
    true,
    "Shelf",
  ]);
  assert.match(`${code}`, /maxlength="20"/);
  assert.deepEqual([notes.input, notes.required], ["textarea", false]);
  assert.match(`${price}`, /type="number" value="1.00".* step="0.01"/);
});
