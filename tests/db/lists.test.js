import assert from "node:assert/strict";
import { before, it } from "node:test";
import { field, model, RowNotFoundError, sql } from "@crax/db";
import { eachEngine } from "./each-engine.js";

const Author = model("Author", {
  name: field.string(20).column("full_name"),
  secret: field.string(20).default(""),
  joined: field.datetime().nullable(),
  mentor_id: field.foreignKey(() => Author).nullable(),
});
const Book = model("Book", {
  title: field.string(20),
  pages: field.integer().nullable(),
  price: field.decimal(6, 2),
  wide: field.decimal(30, 2).nullable(),
  loose: field.decimal().nullable(),
  author_id: field.foreignKey(Author).nullable(),
});
const mentored = Author.query.withOne("mentor", { from: Author.query, by: "mentor_id" });
const books = Book.query.withOne("author", { from: mentored, by: "author_id" });
const ids = (query) => query.pluck("id");

eachEngine("lists", [Author, Book], () => {
  before(async () => {
    await Author.query.bulkInsert([
      { name: "zed", joined: new Date("2020-01-01") },
      { name: "amy", mentor_id: 1, joined: new Date("2021-01-01") },
      { name: "bob", mentor_id: 2 },
    ]);
    const wide = "10000000000000000000.01";
    await Book.query.bulkInsert([
      { title: "a", pages: 10, price: "0.10", wide, loose: "0.1", author_id: 1 },
      { title: "bbb", pages: 15, price: "0.20", wide, loose: "0.2", author_id: 2 },
      { title: "cc", pages: 20, price: "0.20", wide, loose: "2", author_id: 2 },
      { title: "dddd", price: "-1.00" },
    ]);
  });

  it("requires a row", async () => {
    assert.equal((await books.require(2)).author.name, "amy");
    assert.equal((await books.where({ id: 2 }).require()).id, 2);
    await assert.rejects(books.where({ pages: 1 }).require(), { status: 404 });
    await assert.rejects(async () => await books.require(undefined), /undefined/);
    for (
      const missing of [Book.query.require(2 ** 40), Book.query.where({ pages: 1 }).require(1)]
    ) {
      const error = await missing.catch((error) => error);
      assert.ok(error instanceof RowNotFoundError);
      assert.deepEqual([error.status, error.toResponse().status], [404, 404]);
      assert.equal(await error.toResponse().text(), "Not Found");
    }
  });

  it("orders by a related row's field, with missing rows least", async () => {
    assert.deepEqual(await ids(books.orderBy("author.name")), [4, 2, 3, 1]);
    assert.deepEqual(await ids(books.orderBy("-author.joined", "title")), [2, 3, 1, 4]);
    assert.deepEqual(await ids(books.orderBy("author.mentor.name")), [1, 4, 2, 3]);
    assert.deepEqual(await ids(mentored.orderBy("mentor.name")), [1, 3, 2]);
    assert.equal((await books.orderBy("author.name").last()).id, 1);
    assert.equal(await books.orderBy("author.name").limit(2).sum("pages"), 15);
  });

  it("filters by a related row's field, with a missing row's as null", async () => {
    const where = (...test) => ids(books.where(...test));
    assert.deepEqual(await where("author.name", "=", "amy"), [2, 3]);
    assert.deepEqual(await where("author.name", "!=", "amy"), [1, 4]);
    assert.deepEqual(await where("author.name", "in", ["zed", null]), [1, 4]);
    assert.deepEqual(await where("author.mentor.name", "=", null), [1, 4]);
    assert.deepEqual(await where("author.mentor.name", "!=", null), [2, 3]);
    assert.deepEqual(await where("author.joined", "<", new Date("2020-06-01")), [1]);
    const search = ["title", "author.name"].map((name) => books.where(name, "icontains", "D"));
    assert.deepEqual(await ids(books.whereAny(search)), [1, 4]);
    assert.equal(await mentored.where("mentor.name", "=", "zed").update({ secret: "x" }), 1);
    const authors = Author.query.withMany("books", { from: Book.query, by: "author_id" });
    assert.equal((await authors.where("books.pages", ">", 12).page({ limit: 1 })).total, 1);
  });

  it("reaches only the fields and rows of the relation's query", async () => {
    const from = Author.query.where("name", "!=", "zed").select("name");
    const some = Book.query.withOne("author", { from, by: "author_id" });
    assert.deepEqual(await ids(some.where("pages", ">", 0).orderBy("author.name")), [1, 2, 3]);
    assert.deepEqual(await ids(some.where("author.name", "=", "zed")), []);
    assert.throws(() => some.orderBy("author.secret"), /"secret" is not selected/);
    assert.throws(() => some.where("author.secret", "=", ""), /"secret" is not selected/);
    assert.throws(() => some.orderBy("author"), /name a field/);
    assert.throws(() => some.orderBy("editor.name"), /no field "editor.name"/);
  });

  it("filters and orders by counts", async () => {
    const relation = { from: Book.query.where("pages", ">=", 10), by: "author_id" };
    const authors = Author.query.withCount("books", relation).withExists("writes", relation)
      .withCount("pupils", { from: Author.query, by: "mentor_id" });
    assert.deepEqual(await ids(authors.orderBy("-books")), [2, 1, 3]);
    assert.deepEqual(await ids(authors.where("books", "in", [0, 2]).orderBy("books")), [3, 2]);
    assert.deepEqual(await ids(authors.where("books", "=", 1e30)), []);
    assert.deepEqual(await ids(authors.where("writes", "=", false)), [3]);
    assert.deepEqual(await ids(authors.orderBy("pupils", "-writes", "id")), [3, 1, 2]);
  });

  it("computes, filters and orders by sql", async () => {
    const sized = Book.query.withSql("size", sql`length(title) + ${1}`, field.integer());
    assert.deepEqual(await sized.where("size", ">", 3).orderBy("-size").select("id").all(), [
      { id: 4, size: 5 },
      { id: 2, size: 4 },
    ]);
    assert.equal((await sized.get(1)).size, 2);
    assert.deepEqual(await ids(sized.where("size", "in", Author.query.select("id"))), [1, 3]);
    assert.deepEqual(await ids(Book.query.orderBy(sql`pages % ${10} DESC`, "id")), [2, 1, 3, 4]);
    assert.equal((await Book.query.orderBy(sql`length(title) desc`).last()).id, 1);
  });

  it("averages exactly", async () => {
    assert.deepEqual(
      await Promise.all(["pages", "price", "wide", "loose"].map((name) => Book.query.avg(name))),
      [15, "-0.125000", "10000000000000000000.010000", "0.76666666666666666667"],
    );
    assert.equal(await Book.query.where({ id: 0 }).avg("price"), null);
    await assert.rejects(Book.query.avg("title"), /has no sum or average/);
  });

  it("aggregates all rows, or each group", async () => {
    const figures = { n: { count: "*" }, paged: { count: "pages" }, total: { sum: "price" } };
    assert.deepEqual(await Book.query.limit(3).aggregate(figures), {
      n: 3,
      paged: 3,
      total: "0.50",
    });
    assert.deepEqual(await Book.query.aggregate({ n: { count: "*" } }), { n: 4 });
    const more = { ...figures, mean: { avg: "pages" }, last: { max: "title" } };
    assert.deepEqual((await books.groupBy(["author.name"], more)).map(Object.values), [
      [null, 1, 0, "-1.00", null, "dddd"],
      ["amy", 2, 2, "0.40", 17.5, "cc"],
      ["zed", 1, 1, "0.10", 10, "a"],
    ]);
    assert.deepEqual(await books.where({ id: 1 }).groupBy(["author.joined", "price"], {}), [
      { "author.joined": new Date("2020-01-01"), price: "0.10" },
    ]);
    await assert.rejects(Book.query.aggregate({ n: { median: "pages" } }), /must have one of/);
  });
});
