import assert from "node:assert/strict";
import { before, it } from "node:test";
import { createTables, field, model, transaction } from "@crax/db";
import { eachEngine } from "./each-engine.js";

const Shelf = model("Shelf", { code: field.string(9).unique() });
const Book = model("Book", {
  slug: field.string(9).unique().column("url name"),
  shelf: field.foreignKey(Shelf).column("shelf_id"),
  sequel: field.foreignKey(() => Book).nullable(),
  place: field.integer().default(0),
}, { unique: [["shelf", "place"]], checks: { placed: `place >= 0 and 'slug' <> ''` } });

eachEngine("the issues of a refused write", [Shelf, Book], () => {
  async function refused(write, status, message, ...names) {
    const error = await write.then(() => assert.fail("the write succeeded"), (thrown) => thrown);
    const paths = names.length ? names.map((name) => [name]) : [[]];
    assert.deepEqual(error.issues, paths.map((path) => ({ path, message })), error.message);
    assert.equal(error.issueStatus, status);
    assert.equal(error.toResponse, undefined);
  }
  const insert = (values) => Book.query.insert({ slug: "b", shelf: 1, place: 1, ...values });
  const MISSING = "The chosen row does not exist";

  before(async () => {
    await Shelf.query.insert({ code: "a" });
    await Book.query.insert({ slug: "a", shelf: 1 });
  });

  it("name a taken value", async () => {
    await refused(insert({ slug: "a" }), 409, "This is already taken", "slug");
    const together = "This combination is already taken";
    await refused(insert({ place: 0 }), 409, together, "shelf", "place");
  });

  it("name the one reference whose row is missing, and store nothing", async () => {
    await refused(insert({ shelf: 9 }), 422, MISSING, "shelf");
    await refused(transaction(() => insert({ sequel: 99 })), 422, MISSING, "sequel");
    await refused(Book.query.where({ id: 1 }).update({ sequel: 99 }), 422, MISSING, "sequel");
    const built = Book.table.insert().values({ slug: "returning", shelf: 9 }).execute();
    await refused(built, 422, MISSING, "shelf");
    await transaction(async () => {
      await refused(transaction(() => insert({ shelf: 9 })), 422, MISSING, "shelf");
      await refused(transaction(() => insert({ sequel: 99 })), 422, MISSING, "sequel");
    });
    assert.deepEqual(await Book.query.select(["slug", "sequel"]).all(), [
      { slug: "a", sequel: null },
    ]);
  });

  it("blame no field for a row that others refer to", async () => {
    const shelf = Shelf.query.where({ id: 1 });
    await refused(shelf.delete(), 422, "Other rows still refer to this one");
    await refused(shelf.update({ id: 5 }), 422, "Other rows still refer to this one");
  });

  it("name a missing value, a wrong one, and the fields of a check", async () => {
    await refused(insert({ slug: null }), 422, "This field is required", "slug");
    const erase = Book.query.execute("update book set shelf_id = null");
    await refused(erase, 422, "This field is required", "shelf");
    await refused(insert({ slug: "a".repeat(10) }), 422, "It is longer than 9 characters", "slug");
    await refused(insert({ place: -1 }), 422, "This is not allowed", "place");
  });
});

const Reader = model("Reader", { email: field.string(30) }, {
  indexes: [{ name: "reader_folded", expression: 'lower("email")', unique: true }],
});

eachEngine("a unique expression", [], ({ engine }) => {
  // MariaDB cannot index an expression.
  it("blames the fields that it names", { skip: engine === "mysql" }, async () => {
    await createTables([Reader]);
    await Reader.query.insert({ email: "a@example.com" });
    await assert.rejects(Reader.query.insert({ email: "A@example.com" }), {
      issues: [{ path: ["email"], message: "This is already taken" }],
    });
  });
});
