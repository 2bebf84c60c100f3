import { DatabaseSync, type StatementSync } from "node:sqlite";
import { eq, gt, sql } from "drizzle-orm";
import { integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { drizzle } from "drizzle-orm/sqlite-proxy";
import { CHUNK_SIZE, chunks, type Library, PAGE_SIZE, type Rivals } from "../overhead/books.ts";

const book = sqliteTable("book", {
  id: integer().primaryKey(),
  title: text().notNull(),
  pages: integer().notNull(),
  price: real().notNull(),
  in_print: integer({ mode: "boolean" }).notNull(),
});

// The driver at its best: rows as arrays, and many rows to a statement.
function withDriver(database: DatabaseSync): Library {
  const select = "select id, title, pages, price, in_print from book";
  const byKey = database.prepare(`${select} where id = ?`);
  const after = database.prepare(`${select} where id > ? order by id limit ${PAGE_SIZE}`);
  for (const statement of [byKey, after]) statement.setReturnArrays(true);
  const decode = (row: Record<number, unknown>) => (
    { id: row[0], title: row[1], pages: row[2], price: row[3], in_print: row[4] === 1 }
  );
  const groups = Array(CHUNK_SIZE).fill("(?, ?, ?, ?)").join(", ");
  const insert = database.prepare(
    `insert into book (title, pages, price, in_print) values ${groups}`,
  );
  return {
    byKey: (id) => decode(byKey.get(id)!),
    after: (id) => after.all(id).map(decode),
    insert(books) {
      database.exec("begin");
      for (const chunk of chunks(books)) {
        const values = [];
        for (const row of chunk) values.push(row.title, row.pages, row.price, Number(row.in_print));
        insert.run(...values);
      }
      database.exec("commit");
    },
  };
}

// Drizzle has no driver for node:sqlite. Its proxy driver keeps everyone on the same engine.
function withDrizzle(database: DatabaseSync): Library {
  const statements = new Map<string, StatementSync>();
  const orm = drizzle((source, parameters, method) => {
    let statement = statements.get(source);
    if (!statement) {
      statements.set(source, statement = database.prepare(source));
      statement.setReturnArrays(true);
    }
    const rows = statement[method === "values" ? "all" : method](...parameters);
    return Promise.resolve({ rows: rows as unknown[] });
  });
  const key = sql.placeholder("id");
  const byKey = orm.select().from(book).where(eq(book.id, key)).prepare();
  const after = orm.select().from(book).where(gt(book.id, key)).orderBy(book.id).limit(PAGE_SIZE)
    .prepare();
  return {
    byKey: (id) => byKey.get({ id }),
    after: (id) => after.all({ id }),
    insert: (books) =>
      orm.transaction(async (transaction) => {
        for (const chunk of chunks(books)) await transaction.insert(book).values(chunk);
      }),
  };
}

export function sqliteRivals(path: string): Rivals {
  const database = new DatabaseSync(path);
  // As durable as Crax's own connection.
  database.exec("pragma journal_mode = wal; pragma synchronous = full; pragma foreign_keys = on");
  return {
    driver: withDriver(database),
    drizzle: withDrizzle(database),
    execute: (statement) => database.exec(statement),
    close: () => database.close(),
  };
}
