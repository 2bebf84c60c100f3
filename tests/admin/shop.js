// A small shop with an admin, and a visitor who fills in its forms as a browser would.

import assert from "node:assert/strict";
import { after, before, beforeEach, describe } from "node:test";
import { admin, adminModel } from "@crax/admin";
import { connect, createTables, field, model, transaction } from "@crax/db";
import { Router } from "@crax/routing";
import { engines, throwawayDatabase } from "../support/databases.js";

export const Customer = model("Customer", {
  name: field.string(60),
  email: field.string(100).unique(),
  region: field.enum(["north", "south"]).default("north"),
  is_active: field.boolean().default(true),
  born: field.date().nullable(),
  password_hash: field.string(100).default(""),
});
export const Tag = model("Tag", { name: field.string(30).unique() });
export const Product = model("Product", {
  name: field.string(60),
  price: field.decimal(8, 2).help("Without tax."),
  stock: field.integer().default(0),
  description: field.text().default(""),
});
export const ProductTag = model("ProductTag", {
  product_id: field.foreignKey(Product, { onDelete: "cascade" }).primaryKey(),
  tag_id: field.foreignKey(Tag, { onDelete: "cascade" }).primaryKey(),
});
export const Order = model("Order", {
  customer_id: field.foreignKey(Customer, { onDelete: "cascade" }),
  status: field.enum(["new", "paid", "shipped"]).default("new"),
  placed: field.datetime().defaultNow(),
  note: field.string(100).nullable(),
});
export const OrderLine = model("OrderLine", {
  order_id: field.foreignKey(Order, { onDelete: "cascade" }).primaryKey(),
  product_id: field.foreignKey(Product, { onDelete: "restrict" }).primaryKey(),
  quantity: field.integer().default(1),
});
export const Sample = model("Sample", {
  code: field.string(40).primaryKey(),
  body: field.text().nullable(),
  count: field.bigint().nullable(),
  ratio: field.float().nullable(),
  flag: field.boolean().nullable(),
  at: field.datetime().nullable(),
  opens: field.time().nullable(),
  uuid: field.uuid().nullable(),
  data: field.json().nullable(),
  picture: field.bytes().nullable(),
  owner_id: field.foreignKey(Customer, { onDelete: "set null" }).nullable(),
});
export const Visit = model("Visit", { page: field.string(20) }, { primaryKey: false });
export const History = model("History", {
  at: field.datetime(),
  user_id: field.string(64),
  user_name: field.string(150),
  model: field.string(100),
  row_key: field.string(255),
  row_title: field.string(200),
  action: field.string(100),
  changes: field.json(),
}, { indexes: [["model", "row_key"]] });

export const TABLES = [
  Customer,
  Tag,
  Product,
  ProductTag,
  Order,
  OrderLine,
  Sample,
  Visit,
  History,
];

const ofRegion = ({ region }) => Customer.query.where({ region });

export const MODELS = [
  adminModel(Customer, {
    section: "Sales",
    extra: { new_password: field.string(50).nullable() },
    beforeSave: ({ extra }) => extra.new_password && { password_hash: `#${extra.new_password}` },
    rows: (query, { user }) => user.region ? query.where(ofRegion(user)) : query,
  }),
  adminModel(Order, {
    section: "Sales",
    list: ["id", "customer_id", "status", "placed", "note"],
    search: ["id", "note", "customer_id.name"],
    inlines: [OrderLine],
    actions: { ship: { label: "Ship", run: ({ query }) => query.update({ status: "shipped" }) } },
    rows: (query, { user }) =>
      user.region ? query.where("customer_id", "in", ofRegion(user).select("id")) : query,
    guard: ({ row }) => row?.status === "shipped" ? "It has been shipped" : undefined,
  }),
  adminModel(Product, {
    section: "Catalog",
    list: ["name", "price", "stock", "tags", { label: "Sold out", value: (row) => !row.stock }],
    filters: ["tags", "price"],
    fields: { Details: ["name", "description", "tags"], Selling: ["price", "stock"] },
    readOnly: ["stock"],
    many: { tags: ProductTag },
  }),
  adminModel(Tag, { section: "Catalog" }),
  Sample,
  Visit,
];

export const ROOT = { id: 1, username: "root", is_staff: true, is_superuser: true };

export const staff = (permissions, more) => ({
  id: 2,
  username: "sam",
  is_staff: true,
  permissions: permissions.split(" "),
  ...more,
});

export function shop(user, options) {
  const permissions = (each) => each.permissions;
  const site = admin({
    models: MODELS,
    history: History,
    user: () => user,
    permissions,
    ...options,
  });
  return new Router().mount("/admin", site);
}

/** Empties the tables, and gives the few rows that most tests start from. */
export async function stock() {
  for (const table of TABLES.toReversed()) await table.query.everyRow().delete();
  const customer = (name, region) =>
    Customer.query.insert({ name, region, email: `${name}@example.com`, password_hash: "s3cr3t" });
  const [ann, bob] = [await customer("Ann", "north"), await customer("Bob", "south")];
  const nut = await Product.query.insert({ name: "Nut", price: "0.25" });
  const bolt = await Product.query.insert({ name: "Bolt", price: "1.50" });
  const order = await Order.query.insert({ customer_id: ann.id });
  const foreign = await Order.query.insert({ customer_id: bob.id, note: "Southern" });
  await OrderLine.query.insert({ order_id: order.id, product_id: nut.id, quantity: 3 });
  return { ann, bob, nut, bolt, order, foreign };
}

/** Runs a suite on each engine. `rows` is stocked afresh for each test, and `queries` logs SQL. */
export function onEachEngine(name, suite) {
  for (const { engine, options } of engines) {
    describe(`${name} on ${engine}`, options, () => {
      const [rows, queries] = [{}, []];
      let database, databases;
      before(async () => {
        database = await throwawayDatabase(engine);
        databases = await connect({ default: database.url }, {
          onQuery: ({ sql }) => queries.push(sql),
        });
        await createTables(TABLES);
      });
      beforeEach(async () => void Object.assign(rows, await transaction(stock)));
      after(async () => {
        await databases?.close();
        await database?.drop();
      });
      suite({ rows, queries, engine });
    });
  }
}

const ENTITIES = { amp: "&", lt: "<", gt: ">", quot: '"' };
const unescape = (text) =>
  text.replace(
    /&(?:#(\d+)|(\w+));/g,
    (_, code, name) => code ? String.fromCharCode(code) : ENTITIES[name],
  );

function attributesOf(tag) {
  const pairs = [...tag.matchAll(/([\w-]+)(?:="([^"]*)")?/g)];
  return Object.fromEntries(pairs.map(([, name, value = ""]) => [name, unescape(value)]));
}

/** What a browser would send for the inputs of a page. */
function inputsOf(html) {
  const sent = new FormData();
  const controls = /<input\b([^>]*)>|<(select|textarea)\b([^>]*)>(.*?)<\/\2>/gs;
  for (const [, input, tag, own, content] of html.matchAll(controls)) {
    const { name, type, value, checked } = attributesOf(input ?? own);
    if (!name || type === "file" || type === "checkbox" && checked === undefined) continue;
    if (tag === "textarea") {
      sent.append(name, unescape(content.replace(/^\n/, "")).replace(/\r?\n/g, "\r\n"));
    } else if (tag === "select") {
      const options = [...content.matchAll(/<option\b([^>]*)>/g)].map(([, o]) => attributesOf(o));
      sent.append(name, (options.find((option) => "selected" in option) ?? options[0]).value);
    } else sent.append(name, value ?? (type === "checkbox" ? "on" : ""));
  }
  return sent;
}

const textOf = (html) => unescape(html.replace(/<[^>]*>/g, " ")).replace(/\s+/g, " ").trim();

export function visitor(user = ROOT, options = {}) {
  const router = shop(user, options);

  async function open(path, init) {
    const address = new URL(path, "http://shop.test/admin/");
    const response = await router.fetch(new Request(address, init));
    const html = await response.text();
    const main = /<main.*<\/main>/s.exec(html)?.[0] ?? "";
    const body = /<tbody>(.*?)<\/tbody>/s.exec(main)?.[1] ?? "";
    return {
      status: response.status,
      headers: response.headers,
      html,
      text: textOf(main),
      inputs: inputsOf(main),
      rows: [...body.matchAll(/<tr>(.*?)<\/tr>/gs)].map(([, row]) => textOf(row)),
      link(label) {
        const links = [...main.matchAll(/<a\b([^>]*)>(.*?)<\/a>/gs)];
        const found = links.find(([, , text]) => textOf(text) === label);
        return found && attributesOf(found[1]).href;
      },
      submit: (changes) => post(address, changes, inputsOf(main)),
    };
  }

  function post(path, changes = {}, body = new FormData()) {
    for (const [name, values] of Object.entries(changes)) {
      body.delete(name);
      for (const value of [values].flat()) body.append(name, value);
    }
    return open(path, { method: "POST", body });
  }

  const fill = async (path, changes) => await (await open(path)).submit(changes);

  async function save(path, changes) {
    const { status, text, headers } = await fill(path, changes);
    assert.equal(status, 303, text);
    return headers.get("location");
  }

  return { open, post, fill, save };
}
