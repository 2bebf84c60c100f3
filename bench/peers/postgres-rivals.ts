import { eq, gt, sql as fragment } from "drizzle-orm";
import { boolean, doublePrecision, integer, pgTable, varchar } from "drizzle-orm/pg-core";
import { drizzle } from "drizzle-orm/postgres-js";
import postgres, { type Sql } from "postgres";
import { chunks, type Library, PAGE_SIZE, type Rivals } from "../overhead/books.ts";

const book = pgTable("book", {
  id: integer().primaryKey().generatedByDefaultAsIdentity(),
  title: varchar({ length: 200 }).notNull(),
  pages: integer().notNull(),
  price: doublePrecision().notNull(),
  in_print: boolean().notNull(),
});

function withDriver(sql: Sql): Library {
  return {
    async byKey(id) {
      return (await sql`select id, title, pages, price, in_print from book where id = ${id}`)[0];
    },
    async after(id) {
      return await sql`select id, title, pages, price, in_print from book
        where id > ${id} order by id limit ${PAGE_SIZE}`;
    },
    insert: (books) =>
      sql.begin(async (transaction) => {
        for (const chunk of chunks(books)) {
          await transaction`insert into book ${transaction(chunk)}`;
        }
      }),
  };
}

function withDrizzle(client: Sql): Library {
  const orm = drizzle({ client });
  const key = fragment.placeholder("id");
  const byKey = orm.select().from(book).where(eq(book.id, key)).prepare("by_key");
  const after = orm.select().from(book).where(gt(book.id, key)).orderBy(book.id).limit(PAGE_SIZE)
    .prepare("after");
  return {
    byKey: async (id) => (await byKey.execute({ id }))[0],
    after: (id) => after.execute({ id }),
    insert: (books) =>
      orm.transaction(async (transaction) => {
        for (const chunk of chunks(books)) await transaction.insert(book).values(chunk);
      }),
  };
}

export function postgresRivals(url: string): Rivals {
  // Drizzle changes the parsers of the client that it is given.
  const plain = postgres(url, { max: 1 }), forDrizzle = postgres(url, { max: 1 });
  return {
    driver: withDriver(plain),
    drizzle: withDrizzle(forDrizzle),
    execute: (statement) => plain.unsafe(statement),
    close: () => Promise.all([plain.end(), forDrizzle.end()]),
  };
}
