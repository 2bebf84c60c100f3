import assert from "node:assert/strict";
import { it } from "node:test";
import { connect, field, model } from "@crax/db";
import { eachEngine } from "./each-engine.js";

const Shelf = model("Shelf", { name: field.text() });
const Book = model("Book", { shelf_id: field.foreignKey(Shelf) });

eachEngine("queries with little to spare", [Shelf, Book], (context) => {
  const { engine } = context;

  it("finish streams with relations that take every connection", async () => {
    await Shelf.query.bulkInsert(Array.from({ length: 2100 }, () => ({ name: "a" })));
    await Book.query.bulkInsert([{ shelf_id: 1 }, { shelf_id: 2100 }]);
    const counted = Shelf.query.withCount("books", { from: Book.query, by: "shelf_id" });
    for (const maxSize of [1, 2]) {
      const databases = await connect({ default: { url: context.url, options: { maxSize } } });
      try {
        for (
          const rows of await Promise.all([1, 2, 3].map(() => Array.fromAsync(counted.stream())))
        ) {
          assert.deepEqual(rows.filter(({ books }) => books).map(({ id }) => id), [1, 2100]);
        }
        for await (const _ of counted.stream()) break;
        assert.equal(await Book.query.count(), 2);
      } finally {
        await databases.close();
      }
    }
  });

  async function asUser({ create, grants, drop }, work) {
    const url = new URL(context.url);
    const name = url.username = `${url.pathname.slice(1, 20)}_app`;
    url.password = "secret";
    for (const sql of [create, ...grants]) await Shelf.query.execute(sql.replace("?", name));
    const databases = await connect({ default: url.href });
    try {
      await work();
    } finally {
      await databases.close();
      for (const sql of drop) await Shelf.query.execute(sql.replace("?", name));
    }
  }

  if (engine === "postgres") {
    const role = (...grants) => ({
      create: "create role ? login password 'secret'",
      grants,
      drop: ["drop owned by ?", "drop role ?"],
    });

    it("store a given id under a role that may not move the sequence", async () => {
      await asUser(
        role("grant all on shelf to ?", "grant usage on shelf_id_seq to ?"),
        async () => {
          await Shelf.query.insert({ id: 5000, name: "b" });
          await Shelf.query.bulkInsert([{ id: 5001, name: "b" }]);
          await Shelf.query.upsert({ id: 5002, name: "b" });
          await Shelf.query.where({ id: 5002 }).update({ id: 5003 });
          assert.deepEqual(await Shelf.query.where({ name: "b" }).pluck("id"), [5000, 5001, 5003]);
        },
      );
    });

    it("store nothing when moving the sequence fails", async () => {
      await asUser(
        role("grant insert on shelf to ?", "grant all on shelf_id_seq to ?"),
        async () => {
          await assert.rejects(
            Shelf.query.bulkInsert([{ id: 6000, name: "c" }]),
            /permission denied/,
          );
        },
      );
      assert.equal(await Shelf.query.get(6000), undefined);
    });

    it("move a sequence that the column does not own", async () => {
      await Shelf.query.execute("create sequence shared start 10");
      await Shelf.query.execute("create table film (id int primary key default nextval('shared'))");
      const { query } = model("Film", {});
      await query.insert({ id: 3 });
      assert.deepEqual(await query.insert({}), { id: 10 });
      await query.insert({ id: 20 });
      assert.deepEqual(await query.insert({}), { id: 21 });
    });
  }

  if (engine === "mysql") {
    it("do not report an insert as failed that cannot be read back", async () => {
      const user = {
        create: "create user ? identified by 'secret'",
        grants: ["grant insert on shelf to ?"],
        drop: ["drop user ?"],
      };
      let row;
      await asUser(user, async () => row = await Shelf.query.insert({ name: "d" }));
      assert.deepEqual(await Shelf.query.where({ name: "d" }).all(), [row]);
    });
  }
});
