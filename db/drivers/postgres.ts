import type { ReservedSql, Sql } from "postgres";
import { TransactionError } from "../errors.ts";
import { readRows, type RowReader } from "../values/rows.ts";
import type { Connection, Driver, Result, Statement } from "./driver.ts";
import { type Column, plan, types, unchanged } from "./postgres-values.ts";
import type { Settings } from "./settings.ts";

export async function openPostgres(settings: Settings): Promise<Driver> {
  const { default: postgres } = await import("postgres");
  const { host, port, user, password, name, tls, timeout, urlParameters } = settings;
  const createPool = (options: object): Sql =>
    postgres(`postgres://?${new URLSearchParams(urlParameters)}`, {
      host: host?.includes(":") ? [host] : host,
      port,
      user,
      password,
      database: name,
      ...(tls === undefined ? {} : { ssl: tls === true ? "verify-full" : tls }),
      connect_timeout: timeout / 1000,
      queue_timeout: timeout / 1000,
      connection: {
        application_name: "crax",
        TimeZone: "UTC",
        DateStyle: "ISO",
      },
      types,
      onnotice() {},
      ...options,
    } as object);
  const pool = createPool({ max: settings.maxSize, min: settings.minSize });
  let cursors = 0;

  function run(
    sql: Sql | ReservedSql,
    statement: Statement,
    mayPrepare: boolean,
  ): Promise<Result> {
    const options = {
      prepare: mayPrepare && statement.reusable === true,
      simple: false,
    };
    return sql.unsafe(statement.sql, statement.parameters as never[], options)
      .then((result) => {
        const read = result.length ? plan(result.columns as Column[], statement.hints) : undefined;
        return {
          rows: readRows(result, read ?? unchanged as RowReader),
          affected: result.command === "SELECT" ? 0 : result.count ?? 0,
        };
      });
  }

  function connection(
    sql: ReservedSql,
    mayPrepare: boolean,
    release: Connection["release"],
  ): Connection {
    return {
      run: (statement) => run(sql, statement, mayPrepare),
      async script(text) {
        const { command } = await sql.unsafe(text);
        if (command === "ROLLBACK" && /^\s*commit\s*;?\s*$/i.test(text)) {
          throw new TransactionError(
            "Cannot commit: the server rolled the transaction back",
          );
        }
      },
      // A named cursor, which needs a transaction, leaves the session free between batches.
      async *stream(statement, size) {
        const cursor = `crax_cursor_${++cursors}`;
        const declare = `declare ${cursor} no scroll cursor for ${statement.sql}`;
        await run(sql, { ...statement, sql: declare }, false);
        const fetch = {
          sql: `fetch ${size} from ${cursor}`,
          parameters: [],
          hints: statement.hints,
        };
        try {
          for (let rows; (rows = (await run(sql, fetch, false)).rows).length;) {
            yield rows;
          }
        } finally {
          // If this fails, so has the transaction, and the cursor ends with it.
          await sql.unsafe(`close ${cursor}`).catch(() => {});
        }
      },
      release,
    };
  }

  async function acquire(): Promise<Connection> {
    const reserved = await pool.reserve();
    return connection(reserved, settings.prepare, () => reserved.release());
  }

  return {
    run: (statement) => run(pool, statement, settings.prepare),
    async *stream(statement, size) {
      const session = await acquire();
      try {
        await session.script("begin read only");
        yield* session.stream(statement, size);
      } finally {
        await (session.script("rollback") as Promise<void>).catch(() => {});
        session.release();
      }
    },
    acquire,
    async dedicated() {
      const single = createPool({ max: 1, max_lifetime: null });
      const end = () => single.end({ timeout: 1 });
      try {
        const reserved = await single.reserve();
        return connection(reserved, false, () => {
          reserved.release();
          return end();
        });
      } catch (error) {
        await end();
        throw error;
      }
    },
    close: () => pool.end({ timeout: timeout / 1000 }),
  };
}
