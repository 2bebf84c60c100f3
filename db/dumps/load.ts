import type { DedicatedConnection } from "../connections/dedicated.ts";
import { DatabaseError } from "../errors.ts";
import { reasonOf } from "../migrations/error.ts";
import { MAX_PARAMETERS } from "../queries/conditions.ts";
import { quoteNames, quoteTable } from "../schema/names.ts";
import type { ColumnSchema } from "../schema/table.ts";
import type { Parameter } from "../values/encode.ts";
import { cellBinder } from "./cells.ts";
import { raiseCounter } from "./counters.ts";
import type { PlacedTable } from "./dump.ts";
import { type DumpedTable, type DumpReader, failLoad, openingOf } from "./format.ts";
import { progressOf } from "./progress.ts";
import { beginLoading } from "./references.ts";

/** A table of the dump, and where its rows go. */
export interface Target extends PlacedTable {
  dumped: DumpedTable;
  columns: readonly ColumnSchema[];
}

export interface LoadOptions {
  /** All that the dump has. Those without a target are passed over. */
  tables: readonly DumpedTable[];
  replaces: boolean;
  cutsTimes: boolean;
  log(line: string): void;
}

const ROWS_PER_STATEMENT = 500;
/** Well under the 16 MB that MariaDB accepts by default, at three bytes a character. */
const CHARACTERS_PER_STATEMENT = 2_000_000;

function insertSql({ connection: { engine }, schema, columns }: Target, rows: number): string {
  let position = 0;
  const placeholder = () => engine === "postgres" ? `$${++position}` : "?";
  const tuples = Array.from({ length: rows }, () => `(${columns.map(placeholder)})`);
  const names = quoteNames(engine, columns.map(({ name }) => name));
  // A column that is "generated always as identity" takes its old keys only with this.
  const own = engine === "postgres" ? "overriding system value " : "";
  return `insert into ${quoteTable(engine, schema.name)} (${names}) ${own}values ${tuples}`;
}

/** Adds the place in the dump to what the database or a check of a value has refused. */
function failAt(place: string, error: unknown): never {
  if (!(error instanceof DatabaseError)) throw error;
  failLoad(`${place}: ${error.message}`, error);
}

async function loadRows(reader: DumpReader, target: Target, { cutsTimes, log }: LoadOptions) {
  const { connection, dumped, columns } = target;
  const crossing = { from: dumped.engine, to: connection.engine, cutsTimes };
  const binders = columns.map((column) => cellBinder(column, crossing));
  const most = Math.min(ROWS_PER_STATEMENT, Math.floor(MAX_PARAMETERS / columns.length));
  const fullSql = insertSql(target, most);
  const report = progressOf(dumped, log);
  await reader.expect(openingOf(dumped));
  if (dumped.rows === 0) report(0);
  for (let done = 0; done < dumped.rows; report(done)) {
    const parameters: Parameter[] = [];
    let rows = 0, size = 0;
    for (; rows < most && done < dumped.rows && size < CHARACTERS_PER_STATEMENT; rows++, done++) {
      const cells = await reader.row(dumped);
      try {
        for (const [at, bind] of binders.entries()) {
          const parameter = bind(cells[at]);
          size += (parameter as { length?: number } | null)?.length ?? 0;
          parameters.push(parameter);
        }
      } catch (error) {
        failAt(`line ${reader.line}, in "${dumped.table}"`, error);
      }
    }
    await connection.run({ sql: rows === most ? fullSql : insertSql(target, rows), parameters })
      .catch((error) =>
        failAt(`lines ${reader.line - rows + 1} to ${reader.line}, in "${dumped.table}"`, error)
      );
  }
}

/** Loads the rest of a dump. After a failure, ending the connections undoes it. */
export async function loadTables(
  reader: DumpReader,
  targets: readonly Target[],
  options: LoadOptions,
): Promise<void> {
  async function raiseCounters(on: (connection: DedicatedConnection) => boolean) {
    for (const { connection, schema, dumped } of targets) {
      if (on(connection)) await raiseCounter(connection, schema, BigInt(dumped.counter ?? 0));
    }
  }
  const connections = [...new Set(targets.map(({ connection }) => connection))];
  try {
    // On MySQL this would commit the transaction.
    await raiseCounters(({ engine }) => engine === "mysql");
    const checks = [];
    for (const connection of connections) {
      const tables = targets.filter((each) => each.connection === connection)
        .map(({ schema }) => schema);
      checks.push(await beginLoading(connection, { tables, replaces: options.replaces }));
    }
    for (const table of options.tables) {
      const target = targets.find(({ dumped }) => dumped === table);
      await (target ? loadRows(reader, target, options) : reader.skip(table));
    }
    await reader.finish();
    for (const verify of checks) await verify();
    await raiseCounters(({ engine }) => engine !== "mysql");
  } catch (error) {
    if (error instanceof DatabaseError) failLoad(reasonOf(error), error);
    throw error;
  }
  for (const connection of connections) await connection.script("commit");
}
