import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { connect, createTables, field, model } from "@crax/db";
import { engines, throwawayDatabase } from "../support/databases.js";
import { ROOT, visitor } from "./shop.js";

// Models as `inspectdb` writes them for tables that Crax did not make.
const Shelf = model("Shelf", {
  site: field.string(10).column("Site Code").primaryKey(),
  day: field.date().column("Day").primaryKey(),
  label: field.string(20).column("Label (short)").nullable(),
  password_changed: field.datetime().nullable(),
}, { tableName: "Shelves" });
const Box = model("Box", {
  site: field.string(10),
  day: field.date(),
  weight: field.integer(),
  twice: field.integer().generated('"weight" * 2').nullable(),
  touched: field.datetime().defaultNow().updateNow(),
}, { foreignKeys: [{ columns: ["site", "day"], references: () => Shelf, onDelete: "cascade" }] });
const Heavy = model("Heavy", { weight: field.integer() }, { managed: false, primaryKey: false });
const Film = model("Film", {
  features: field.array(field.text()).nullable(),
  ratings: field.array(field.enum(["G", "R"])).default([]),
  address: field.other({ postgres: "inet" }).nullable(),
});

for (const { engine, options } of engines) {
  describe(`adopted tables on ${engine}`, options, () => {
    const tables = [Shelf, Box, ...engine === "postgres" ? [Film] : []];
    const { open, save, fill } = visitor(ROOT, { models: [...tables, Heavy], history: undefined });
    let database, databases;
    before(async () => {
      database = await throwawayDatabase(engine);
      databases = await connect({ default: database.url });
      await createTables(tables);
      await Box.query.execute("create view heavy as select weight from box");
    });
    after(async () => {
      await databases?.close();
      await database?.drop();
    });

    it("edits by the whole of a composite key, and follows a composite foreign key", async () => {
      const password_changed = "2026-01-01T10:00";
      for (const day of ["2026-01-01", "2026-01-02"]) {
        await save("shelf/add", { site: "a/b", day, password_changed });
      }
      const address = (await open("shelf/")).link("a/b");
      await save(address, { label: "First" });
      assert.deepEqual(await Shelf.query.pluck("label"), ["First", null]);
      assert.equal(await Shelf.query.count("password_changed"), 2);
      const box = { site: "a/b", day: "2026-01-01", weight: "4" };
      assert.match((await fill("box/add", { ...box, day: "2026-01-03" })).text, /does not exist/);
      assert.match((await open(await save("box/add", { ...box, _then: "stay" }))).text, /Twice 8/);
      assert.deepEqual((await open("heavy/?o=-weight")).rows, ["4"]);
      const question = await open(`${address}/delete`);
      assert.match(question.text, /1 shelf .* 1 box/);
      await question.submit();
      assert.deepEqual([await Shelf.query.pluck("day"), await Box.query.count()], [
        ["2026-01-02"],
        0,
      ]);
    });

    if (engine !== "postgres") return;
    it("edits arrays and other types", async () => {
      const typed = {
        "features.0": "a,b",
        "features.1": "c",
        "ratings": "R",
        "address": "10.0.0.1",
      };
      const address = await save("film/add", { ...typed, _then: "stay" });
      await save(address, { "features.0": "", "features.2": "d", "ratings": [] });
      const expected = { id: 1, features: ["c", "d"], ratings: [], address: "10.0.0.1" };
      assert.deepEqual({ ...await Film.query.first() }, expected);
      assert.equal((await fill(address, { address: "nowhere" })).status, 422);
      assert.match((await open("film/")).rows[0], /c, d/);
    });
  });
}
