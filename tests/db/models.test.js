import assert from "node:assert/strict";
import { test } from "node:test";
import { field, model } from "@crax/db";

const columnNames = ({ metadata }) => metadata.columns.map(({ name }) => name);

test("a model describes its table as plain data", () => {
  const Shop = model("Shop", { code: field.uuid().primaryKey() });
  const StockItem = model("StockItem", {
    shop: field.foreignKey(() => Shop, { onDelete: "cascade" }),
    price: field.decimal(8, 2).default("1.5"),
    token: field.string(9).nullable().unique().default(() => "random"),
  }, { checks: { price: '"price" > 0' } });
  assert.equal(StockItem.c.price, "stock_item.price");
  assert.deepEqual(StockItem.metadata, {
    name: "stock_item",
    columns: [
      { name: "id", kind: "integer", autoIncrement: true },
      { name: "shop", kind: "uuid" },
      {
        name: "price",
        kind: "decimal",
        precision: 8,
        scale: 2,
        default: { value: "1.50" },
      },
      { name: "token", kind: "string", length: 9, nullable: true },
    ],
    primaryKey: { name: "stock_item_pkey", columns: ["id"] },
    uniques: [{ name: "stock_item_token_key", columns: ["token"] }],
    checks: [{ name: "stock_item_price_check", sql: '"price" > 0' }],
    indexes: [{ name: "stock_item_shop_idx", columns: ["shop"] }],
    foreignKeys: [{
      name: "stock_item_shop_fkey",
      columns: ["shop"],
      references: { table: "shop", columns: ["code"] },
      onDelete: "cascade",
      onUpdate: "no action",
    }],
  });
});

test("a child copies its parents' fields, constraints and database, under its own names", () => {
  const Named = model(
    "Named",
    { name: field.string(5), age: field.integer() },
    {
      abstract: true,
      unique: [{ name: "one_each", columns: ["name", "age"] }],
    },
  );
  const Account = model("Account", { email: field.string(50) }, {
    tableName: "accounts",
    database: "users",
  });
  const Seller = model("Seller", { name: field.string(80) }, {
    extends: [Named, Account],
  });
  assert.deepEqual(columnNames(Seller), ["id", "name", "age", "email"]);
  assert.equal(Seller.metadata.columns[1].length, 80);
  assert.deepEqual(Seller.metadata.uniques, [{
    name: "seller_name_age_key",
    columns: ["name", "age"],
  }]);
  assert.deepEqual([Seller.tableName, Seller.database, Seller.abstract], [
    "seller",
    "users",
    false,
  ]);
  assert.deepEqual(columnNames(Account), ["id", "email"]);
  assert.throws(() => Named.query, /the model is abstract/);
});

test("long constraint names are shortened and stay distinct", () => {
  const prefix = "é".repeat(30);
  const { uniques } = model("Long", {
    [`${prefix}a`]: field.integer().unique(),
    [`${prefix}b`]: field.integer().unique(),
  }).metadata;
  assert.notEqual(uniques[0].name, uniques[1].name);
  for (const { name } of uniques) {
    assert.ok(new TextEncoder().encode(name).length <= 63);
  }
});

test("a faulty model says what is wrong", () => {
  const Target = model("Target", { plain: field.integer() });
  const Elsewhere = model("Elsewhere", {}, { database: "other" });
  const cases = [
    [{ id: field.text() }, {}, /"id" is taken/],
    [{ a: "text" }, {}, /"a" is not a field/],
    [{ "a.b": field.text() }, {}, /no dot/],
    [{ a: field.text(), A: field.text() }, {}, /differ only in case/],
    [{}, { order_by: "id" }, /"order_by" is not one of/],
    [{}, { orderBy: "-nope" }, /"nope", which is not a field/],
    [{}, { unique: [["nope"]] }, /"nope" is not a field/],
    [{}, { extends: [{}] }, /not a model/],
    [{ a: field.integer().nullable().primaryKey() }, {}, /cannot be nullable/],
    [{ a: field.string(2).autoIncrement() }, {}, /must be an integer/],
    [{ a: field.string(2).default("abc") }, {}, /longer than 2/],
    [{ a: field.integer().defaultNow() }, {}, /no date/],
    [{ a: field.json().index() }, {}, /not every engine/],
    [{ a: field.foreignKey(() => undefined) }, {}, /not a model/],
    [{ a: field.foreignKey(Target, { to: "plain" }) }, {}, /must match a key/],
    [
      { a: field.foreignKey(Target, { onDelete: "set null" }) },
      {},
      /not nullable/,
    ],
    [
      { a: field.foreignKey(Target, { onDelete: "explode" }) },
      {},
      /not one of cascade/,
    ],
    [{ a: field.foreignKey(Elsewhere) }, {}, /another database/],
  ];
  for (const [fields, options, message] of cases) {
    assert.throws(() => model("Faulty", fields, options).metadata, message);
  }
  for (
    const make of [
      () => field.string(),
      () => field.decimal(2, 3),
      () => field.enum([]),
      () => field.enum(["a", "a"]),
    ]
  ) {
    assert.throws(make, /Cannot define a field/);
  }
});
