// Times model reads and bulkInsert beside the bare driver and Drizzle, all on one table.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connect, createTables, type DatabaseConfig, field, model } from "@crax/db";
import { BOOKS, type Library, PAGE_SIZE, type Rivals } from "./books.ts";
import { compare, settings } from "./compare.ts";
import { postgresRivals } from "../peers/postgres-rivals.ts";
import { sqliteRivals } from "../peers/sqlite-rivals.ts";

const Book = model("Book", {
  title: field.string(200),
  pages: field.integer(),
  price: field.float(),
  in_print: field.boolean(),
});

const crax: Library = {
  byKey: (id) => Book.query.get(id),
  after: (id) => Book.query.where("id", ">", id).orderBy("id").limit(PAGE_SIZE).all(),
  insert: (books) => Book.query.bulkInsert(books),
};

const STORED = BOOKS.map((book, index) => ({ id: index + 1, ...book }));
const plain = (rows: unknown) => Array.from(rows as object[], (row) => ({ ...row }));
const keyFor = (index: number) => 1 + index * 37 % (BOOKS.length - PAGE_SIZE);

interface Engine {
  config: DatabaseConfig;
  openRivals(): Rivals;
  /** Empties the table and restarts its keys. */
  empty: string;
}

async function measure(title: string, { config, openRivals, empty }: Engine): Promise<void> {
  const databases = await connect({ default: config });
  await createTables([Book]);
  const { driver, drizzle, execute, close } = openRivals();
  const each = (call: (library: Library, index: number) => unknown) => ({
    driver: (index: number) => call(driver, index),
    crax: (index: number) => call(crax, index),
    drizzle: (index: number) => call(drizzle, index),
  });

  await driver.insert(BOOKS);
  await execute("analyze book");
  await compare(`${title}, one row by key`, {
    calls: each((library, index) => library.byKey(keyFor(index))),
    check: (row, index) => assert.deepEqual({ ...row as object }, STORED[keyFor(index) - 1]),
    batch: 20,
    unit: "µs",
  });
  await compare(`${title}, ${PAGE_SIZE} rows`, {
    calls: each((library, index) => library.after(keyFor(index))),
    check: (rows, index) =>
      assert.deepEqual(plain(rows), STORED.slice(keyFor(index), keyFor(index) + PAGE_SIZE)),
    batch: 5,
    unit: "µs",
  });
  await compare(`${title}, insert ${BOOKS.length.toLocaleString("en-US")} rows`, {
    calls: each((library) => library.insert(BOOKS)),
    check: async () => assert.deepEqual(plain(await Book.query.orderBy("id").all()), STORED),
    reset: () => execute(empty),
    batch: 1,
    unit: "µs",
  });

  await execute("drop table book");
  await close();
  await databases.close();
}

const folder = mkdtempSync(join(tmpdir(), "crax-bench-"));
try {
  const name = join(folder, "books.sqlite");
  await measure("SQLite", {
    config: { driver: "sqlite", name },
    openRivals: () => sqliteRivals(name),
    empty: "delete from book; delete from sqlite_sequence",
  });
} finally {
  rmSync(folder, { recursive: true });
}
await measure("PostgreSQL", {
  config: settings.databaseUrl,
  openRivals: () => postgresRivals(settings.databaseUrl),
  empty: "truncate book restart identity",
});
