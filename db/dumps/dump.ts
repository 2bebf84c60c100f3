import type { DedicatedConnection } from "../connections/dedicated.ts";
import { BEGIN_STREAM, type Statement } from "../drivers/driver.ts";
import { messageOf, MigrationError } from "../migrations/error.ts";
import { columnSql, resultsSql, tableSql } from "../queries/select.ts";
import { quoteName, quoteTable } from "../schema/names.ts";
import type { Engine, TableSchema } from "../schema/table.ts";
import { TableInfo } from "../tables/table-info.ts";
import { resultHints } from "../values/rows.ts";
import { toCell } from "./cells.ts";
import { readCounter } from "./counters.ts";
import { type DumpedTable, END, FORMAT, type Header, openingOf } from "./format.ts";
import { progressOf } from "./progress.ts";

/** A model's table, and a session of its database. */
export interface PlacedTable {
  database: string;
  connection: DedicatedConnection;
  schema: TableSchema;
}

/** Every table is read as of one moment, while others go on writing. */
const BEGIN_SNAPSHOT = {
  sqlite: "begin",
  postgres: `${BEGIN_STREAM}; set transaction isolation level repeatable read`,
  mysql: "set transaction isolation level repeatable read; " +
    "start transaction with consistent snapshot, read only",
};

const CHUNK_LENGTH = 2 ** 16;

function selectAll(table: TableInfo, engine: Engine): Statement {
  const fields = table.fields.filter(({ generated }) => !generated);
  // As text, JSON keeps numbers that a double cannot, and its null apart from SQL's.
  const results = fields.map(({ name, kind }) =>
    kind === "json" && engine !== "mysql"
      ? `cast(${columnSql(table, engine, name)} as text) as ${quoteName(engine, name)}`
      : resultsSql(table, engine, [name])
  );
  const order = table.key.map((name) => columnSql(table, engine, name)).join(", ");
  return {
    sql: `select ${results.join(", ")} from ${tableSql(table, engine)}` +
      (order && ` order by ${order}`),
    parameters: [],
    hints: resultHints(
      fields.map((each) => [each.name, each.kind === "json" ? { kind: "text" } : each]),
    ),
  };
}

async function describe({ database, connection, schema }: PlacedTable): Promise<DumpedTable> {
  const { engine } = connection;
  const { rows } = await connection.query(
    `select count(*) as total from ${quoteTable(engine, schema.name)}`,
  );
  return {
    database,
    table: schema.name,
    engine,
    columns: schema.columns.filter(({ generated }) => !generated)
      .map(({ name, kind }) => ({ name, kind })),
    rows: Number(rows[0]!.total),
    counter: (await readCounter(connection, schema))?.toString(),
  };
}

async function* rowsOf({ connection, schema }: PlacedTable, report: (done: number) => void) {
  const table = new TableInfo(schema);
  const fields = table.fields.filter(({ generated }) => !generated);
  const size = fields.some(({ kind }) => kind === "bytes") ? 50 : 500;
  let done = 0, chunk = "";
  try {
    for await (const rows of connection.stream(selectAll(table, connection.engine), size)) {
      for (const row of rows) {
        chunk += JSON.stringify(fields.map((field) => toCell(field, row[field.name]))) + "\n";
        done++;
        if (chunk.length < CHUNK_LENGTH) continue;
        yield chunk;
        chunk = "";
      }
      report(done);
    }
  } catch (cause) {
    throw new MigrationError(
      `Cannot dump "${schema.name}" after ${done} of its rows: ${messageOf(cause)}`,
      { cause },
    );
  }
  if (chunk) yield chunk;
  if (done === 0) report(0);
  return done;
}

/** The text of a dump of these tables, in their order. */
export async function* dumpTables(
  tables: readonly PlacedTable[],
  log: (line: string) => void,
): AsyncGenerator<string> {
  for (const connection of new Set(tables.map(({ connection }) => connection))) {
    await connection.script(BEGIN_SNAPSHOT[connection.engine]);
  }
  const header: Header = { crax: "dump", format: FORMAT, tables: [] };
  for (const table of tables) header.tables.push(await describe(table));
  yield JSON.stringify(header) + "\n";
  for (const [at, dumped] of header.tables.entries()) {
    yield openingOf(dumped) + "\n";
    if ((yield* rowsOf(tables[at]!, progressOf(dumped, log))) === dumped.rows) continue;
    // As a MyISAM table can, which has no snapshots.
    throw new MigrationError(`Cannot dump "${dumped.table}": it changed while it was read`);
  }
  yield END + "\n";
}
