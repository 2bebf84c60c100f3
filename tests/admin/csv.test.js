import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { after, before, beforeEach, describe, test } from "node:test";
import { adminModel } from "../../admin/mod.ts";
import { afterCommit, connect, createTables, field, model } from "../../db/mod.ts";
import { engines, throwawayDatabase } from "../support/databases.js";
import { csvSite, staff } from "./csv-site.js";

const Item = model("Item", {
  name: field.string(40).unique(),
  price: field.decimal(8, 2).default("0"),
  note: field.text().nullable(),
  due: field.date().nullable(),
  shop: field.integer().default(1),
  parent_id: field.foreignKey(() => Item, { onDelete: "set null" }).nullable(),
  api_token: field.string(20).default("hush"),
});
const Change = model("Change", {
  at: field.datetime(),
  user_id: field.string(64),
  user_name: field.string(150),
  model: field.string(100),
  row_key: field.string(255),
  row_title: field.string(200),
  action: field.string(100),
  changes: field.json(),
});

const siteOf = (options = {}, user, more) =>
  csvSite({ models: [adminModel(Item, options)], history: Change, ...more }, user);
const names = () => Item.query.orderBy("name").pluck("name");
const ownShop = { rows: (query) => query.where({ shop: 1 }) };

for (const { engine, options } of engines) {
  describe(`CSV on ${engine}`, options, () => {
    let database, connection;
    before(async () => {
      database = await throwawayDatabase(engine);
      connection = await connect({ default: database.url });
      await createTables([Item, Change]);
    });
    after(async () => {
      await connection.close();
      await database.drop();
    });
    beforeEach(async () => {
      await Change.query.everyRow().delete();
      await Item.query.everyRow().delete();
      await Item.query.bulkInsert([
        { id: 1, name: "=1+1", price: "-5", note: "" },
        { id: 2, name: "Café, large", price: "2.5", note: "00123", due: "2024-02-01" },
        { id: 3, name: "Elsewhere", shop: 2 },
      ]);
    });

    test("an export is the list's rows in its order, for Excel and without secrets", async () => {
      const site = siteOf(ownShop, staff("item.view"));
      const response = await site.fetch("item/export?o=price");
      assert.equal(response.headers.get("content-disposition"), 'attachment; filename="item.csv"');
      assert.equal(
        Buffer.from(await response.bytes()).toString(),
        "\ufeffid,name,price,note,due,shop,parent_id\r\n" +
          `1,'=1+1,-5.00,"",,1,\r\n2,"Café, large",2.50,00123,2024-02-01,1,\r\n`,
      );
      assert.match(
        Buffer.from(await site.export("item", "?q=large")).toString(),
        /_id\r\n2,.*\r\n$/,
      );
    });

    test("a preview shows each row's result and keeps nothing; the import does it", async () => {
      const committed = [];
      const site = siteOf({
        beforeSave: ({ values }) => values.name && { name: values.name.toUpperCase() },
        afterSave: ({ name }) => afterCommit(() => committed.push(name)),
      });
      const shown = await site.preview(
        "item",
        "Prices\nID,Name,Price\n1,'=1+1,-5\n\n3,Elsewhere,4\n,<i>,\n",
      );
      assert.deepEqual(shown.rows, [
        "5 Change Elsewhere Price: 0.00 → 4.00",
        "6 Add Name: <I>",
        "3 Unchanged =1+1",
      ]);
      assert.deepEqual([await Item.query.count(), await Change.query.count(), committed], [
        3,
        0,
        [],
      ]);
      assert.equal((await shown.apply()).status, 303);
      assert.deepEqual(committed, ["Elsewhere", "<I>"]);
      assert.deepEqual(await Change.query.pluck("action"), ["change", "add"]);
      assert.deepEqual((await Change.query.first()).changes.fields, {
        price: { old: "0.00", new: "4.00" },
      });
    });

    test("each error names its row and cause, and no row is imported", async () => {
      const site = siteOf({
        guard: ({ values }) => values.name === "Barred" ? "Not that" : undefined,
      });
      const shown = await site.preview(
        "item",
        [
          "id,name,price,parent_id",
          ",Sound,1,",
          ",Costly,lots,",
          ",Sound,1,",
          ",,1,",
          ",Orphan,1,99999",
          "1,One,1,",
          "1,Again,1,",
          ",Nut, large,1,,2",
          ",Barred,1,",
          "x,Keyless,1,",
        ].join("\n"),
      );
      const expected = [
        /^3 Error Price: “lots” is not a number/,
        /^4 Error Name: /,
        /^5 Error Name: .*required/,
        /^6 Error Parent: /,
        /^8 Error Row 7 has the same key/,
        /^9 Error “2” is beyond the last column/,
        /^10 Error Not that/,
        /^11 Error I[dD]: “x” is not a number/,
        /^2 Add/,
        /^7 Change/,
      ];
      expected.forEach((pattern, at) => assert.match(shown.rows[at], pattern));
      assert.equal(shown.status, 422);
      assert.notEqual((await shown.apply()).status, 303);
      assert.deepEqual(await names(), ["=1+1", "Café, large", "Elsewhere"]);
    });

    test("a row that fails only after the preview undoes the others", async () => {
      const shown = await siteOf().preview("item", "name\nFirst\nSecond");
      await Item.query.insert({ name: "Second" });
      assert.equal((await shown.apply()).status, 422);
      assert.equal(await Item.query.where({ name: "First" }).count(), 0);
      assert.equal(await Change.query.count(), 0);
    });

    test("a row changed since the preview is not overwritten unseen", async () => {
      const shown = await siteOf().preview("item", "id,price\n1,7\n2,2.50");
      await Item.query.where({ id: 2 }).update({ price: "9" });
      const again = await shown.apply();
      assert.equal(again.status, 409);
      assert.match(again.rows[0], /^3 Change Not as previewed .* 9\.00 → 2\.50/);
      assert.deepEqual(await Item.query.orderBy("id").pluck("price"), ["-5.00", "9.00", "0.00"]);
      const both = await Promise.all([again.apply(), again.apply()]);
      assert.deepEqual(both.map(({ status }) => status).sort(), [303, 409]);
    });

    test("an ambiguous date is asked about, and imported only as previewed", async () => {
      const asked = await siteOf().preview("item", "id;due\n1;03/04/2024");
      assert.match(asked.text, /what does “03\/04\/2024” mean\? 3 April 2024 .* 4 March 2024/);
      assert.equal((await asked.apply()).rows.length, 0);
      const shown = await asked.submit({ "notation.due": "Day first" });
      assert.equal((await shown.apply({ "notation.due": "Month first" })).status, 409);
      assert.equal((await shown.apply()).status, 303);
      assert.equal((await Item.query.get(1)).due, "2024-04-03");
    });

    test("saving an export from a spreadsheet damages nothing", async () => {
      const shown = await siteOf().preview("item", "id,note\n1,\n2,123\n3,");
      assert.match(shown.rows[0], /^3 Error .* “123” looks like a spreadsheet's damage to “00123”/);
      assert.deepEqual(shown.rows.slice(1), ["2 Unchanged =1+1", "4 Unchanged Elsewhere"]);
    });

    test("new rows keep their keys, and may refer to rows further down", async () => {
      const next = (await Item.query.insert({ name: "Last" })).id + 1;
      const file = `id,name,parent_id\n,New,${next}\n${next},Child,${next + 1}\n${next + 1},Root,`;
      await siteOf().import("item", file);
      const rows = await Item.query.where("id", ">=", next).orderBy("id").pluck("name");
      assert.deepEqual(rows, ["Child", "Root", "New"]);
    });

    test("an empty cell is null where it can be, and an error where a value is required", async () => {
      const site = siteOf();
      await site.import("item", "id,name,due\r\n2,Café,\r\n,Copy,2024-02-01\r\n");
      assert.deepEqual(await Item.query.orderBy("name").where({ shop: 1 }).pluck("due"), [
        null,
        null,
        "2024-02-01",
      ]);
      const { rows } = await site.preview("item", "id,name,price\n1,,1\n2,Café,");
      assert.match(rows.join("\n"), /^2 Error .* Name: .*required\n3 Error .* Price: .*required$/);
    });

    test("an export comes in pieces, and one that is abandoned frees its connection", async () => {
      const note = "n".repeat(200);
      await Item.query.bulkInsert(
        Array.from({ length: 1100 }, (_, at) => ({ name: `n${at}`, note })),
      );
      const site = siteOf();
      for (let count = 0; count < 12; count++) {
        const reader = (await site.fetch("item/export")).body.getReader();
        await reader.read();
        assert.ok((await reader.read()).value.length < 100_000);
        await reader.cancel();
      }
      assert.equal(Buffer.from(await site.export("item")).toString().split("\r\n").length, 1105);
    });

    test("each path needs its permission", async () => {
      const file = "id,name\n1,Changed\n,Added";
      const results = async (...permissions) => {
        const { status, rows } = await siteOf({}, staff(...permissions)).preview("item", file);
        return status === 403 ? status : rows.sort().map((row) => row.split(" ")[1]);
      };
      assert.equal(await results("item.view", "item.delete"), 403);
      assert.deepEqual(await results("item.add"), ["Error", "Add"]);
      assert.deepEqual(await results("item.add", "item.view"), ["Error", "Add"]);
      assert.deepEqual(await results("item.change"), ["Change", "Error"]);
      assert.equal((await siteOf({}, staff("item.add")).fetch("item/export")).status, 403);
      assert.equal((await siteOf({ allow: [] }).fetch("item/import")).status, 403);
    });

    test("rows outside the user's reach are not shown, changed, made or referred to", async () => {
      const site = siteOf(ownShop, staff("item.add", "item.change"));
      const file =
        "id,name,shop,parent_id\n3,Mine,1,\n777,Mine,1,\n1,Gone,2,\n,Planted,2,\n,Tied,1,3";
      const { rows, text } = await site.preview("item", file);
      assert.deepEqual(rows.map((row) => row.split(" ")[1]), Array(5).fill("Error"));
      assert.equal(rows[0].slice(1).replace("3", "777"), rows[1].slice(1));
      assert.doesNotMatch(text, /Elsewhere/);
    });

    test("secret and read-only columns are left out, and the preview says so", async () => {
      const file = "id,name,price,api_token\n1,One,9,mine\n,New,9,mine";
      const { text } = await siteOf({ readOnly: ["price"] }).import("item", file);
      assert.match(text, /left out: “api_token”. Read-only columns are left out: Price/);
      assert.doesNotMatch(text, /hush/);
      const rows = Item.query.where("name", "in", ["One", "New"]).orderBy("id");
      assert.deepEqual(await rows.pluck("price"), ["-5.00", "0.00"]);
      assert.deepEqual(await rows.pluck("api_token"), ["hush", "hush"]);
    });

    test("the limits are stated and kept", async () => {
      const site = siteOf({}, undefined, { csv: { fileSize: 100, rows: 2 } });
      assert.match(await (await site.fetch("item/import")).text(), /100 bytes and 2 rows/);
      assert.equal((await site.preview("item", "name\na".padEnd(100))).status, 200);
      for (const size of [101, 200_000]) {
        const { status, text } = await site.preview("item", "name\na".padEnd(size));
        assert.deepEqual([status, /larger than 100 bytes/.test(text)], [413, true]);
      }
      assert.match((await site.preview("item", "name\na\nb\nc")).text, /more than 2 rows/);
      assert.match((await site.post("item", {})).text, /Choose a file/);
      assert.throws(() => siteOf({}, undefined, { csv: { fileSize: "5mb" } }), /"csv.fileSize"/);
    });
  });
}
