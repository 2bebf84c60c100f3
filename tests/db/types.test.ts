import assert from "node:assert/strict";
import { test } from "node:test";
import {
  connect,
  createTables,
  field,
  type InsertOf,
  type Model,
  model,
  type RowOf,
} from "@crax/db";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true
  : false;
const same = <A, B>(..._proof: Same<A, B> extends true ? [] : [never]) => {};

interface UserRow {
  id: number;
  username: string;
  active: boolean;
}
const User: Model<UserRow, "id" | "active", "user"> = model("User", {
  username: field.string(20),
  active: field.boolean().default(true),
});
const Profile = model("Profile", { age: field.integer().nullable() }, {
  abstract: true,
});
const Vendor = model("Vendor", {
  kind: field.enum(["shop", "farm"]),
  company_id: field.foreignKey(() => Company).nullable(),
  parent_id: field.foreignKey(() => Vendor).nullable(),
}, { extends: [User, Profile], orderBy: "-age" });
const Company = model("Company", {
  owner_id: field.foreignKey(() => Vendor),
  extra: field.json<{ size: number }>(),
});
const Country = model("Country", {
  code: field.string(2).primaryKey(),
  capital: field.foreignKey<string>(() => Country).nullable(),
}, { tableName: "countries" });
const HTTPLog2Entry = model("HTTPLog2Entry", {
  country: field.foreignKey(Country),
  at: field.datetime(),
}, { primaryKey: ["country", "at"] });

same<
  RowOf<typeof Vendor>,
  {
    id: number;
    username: string;
    active: boolean;
    age: number | null;
    kind: "shop" | "farm";
    company_id: number | null;
    parent_id: number | null;
  }
>();
same<
  InsertOf<typeof User>,
  { username: string; id?: number; active?: boolean }
>();
same<
  RowOf<typeof Company>,
  { id: number; owner_id: number; extra: { size: number } }
>();
same<RowOf<typeof HTTPLog2Entry>, { country: string; at: Date }>();
same<typeof Country.c.code, "countries.code">();

async function _mistakes() {
  // @ts-expect-error: the row type is not the model's
  const _wrong: Model<{ id: number; name: number }> = model("Wrong", {
    name: field.text(),
  });
  // @ts-expect-error: no such field
  model("Wrong", { name: field.text() }, { orderBy: "nmae" });
  // @ts-expect-error: the default has the wrong type
  field.integer().default("1");
  // @ts-expect-error: username is required
  await Vendor.query.insert({ kind: "shop" });
  // @ts-expect-error: not a member
  Vendor.query.where({ kind: "mill" });
  // @ts-expect-error: the value has the wrong type
  Vendor.query.where("age", ">", "18");
  // @ts-expect-error: the subquery selects a string
  Vendor.query.where("id", "in", User.query.select("username"));
  // @ts-expect-error: the key is a string
  await Country.query.get(1);
  // @ts-expect-error: a part of the key is missing
  await HTTPLog2Entry.query.get({ country: "se" });
  // @ts-expect-error: the value has the wrong type
  Vendor.table.select().where(Vendor.c.age, ">=", "18");
  // @ts-expect-error: that table is not joined
  Vendor.table.select().where(Company.c.id, "=", 1);
  // @ts-expect-error: username is required
  User.table.insert().values({ active: true });
  // @ts-expect-error: no such field on the related model
  Vendor.query.withMany("companies", { from: Company.query, by: "vendor" });
}

test("queries have the types of their results", async () => {
  const databases = await connect({ default: "sqlite::memory:" });
  try {
    await createTables([
      User,
      Profile,
      Vendor,
      Company,
      Country,
      HTTPLog2Entry,
    ]);
    const { id } = await Vendor.query.insert({
      username: "reader",
      kind: "shop",
    });
    await Company.query.insert({ owner_id: id, extra: { size: 3 } });
    await Company.table.update().set({ extra: { size: 4 } }).where(
      Company.c.owner_id,
      "=",
      id,
    ).execute();
    await User.query.execute(
      User.table.insert().values({ username: "editor" }),
    );

    const joined = await Vendor.query.fetchAll(
      Vendor.table.select(["username"]).leftJoin(
        Company.table,
        Company.c.owner_id,
        Vendor.c.id,
      ).select(Company.c.extra),
    );
    same<
      typeof joined,
      { username: string; extra: { size: number } | null }[]
    >();
    assert.deepEqual(joined, [{ username: "reader", extra: { size: 4 } }]);

    const company = await Company.query.select("id")
      .where("owner_id", "in", Vendor.query.select("id"))
      .withOne("owner", { from: Vendor.query.select("kind"), by: "owner_id" })
      .withCount("staff", { from: Vendor.query, by: "company_id" })
      .get(1);
    same<
      typeof company,
      | { id: number; owner: { kind: "shop" | "farm" }; staff: number }
      | undefined
    >();
    assert.deepEqual(company, { id: 1, owner: { kind: "shop" }, staff: 0 });

    const tableName: typeof HTTPLog2Entry.tableName = "http_log2_entry";
    assert.equal(HTTPLog2Entry.tableName, tableName);
  } finally {
    await databases.close();
  }
});

test("bytes are written from any array, and read as a response's body", async () => {
  const Upload = model("Upload", { content: field.bytes(), preview: field.bytes().nullable() });
  const databases = await connect({ default: "sqlite::memory:" });
  try {
    await createTables([Upload]);
    const content: Uint8Array = new TextEncoder().encode("hi");
    const row = await Upload.query.insert({ content, preview: content });
    await Upload.query.where({ id: row.id }).update({ content, preview: null });
    assert.equal(await new Response(row.content).text(), "hi");
  } finally {
    await databases.close();
  }
});
