import { currentTarget } from "../connections/scope.ts";
import { transaction } from "../connections/transaction.ts";
import type { Statement } from "../drivers/driver.ts";
import { quoteName, quoteNames } from "../schema/names.ts";
import type { ColumnSchema, Engine } from "../schema/table.ts";
import type { TableInfo } from "../tables/table-info.ts";
import { describe } from "../values/check.ts";
import type { Parameter } from "../values/encode.ts";
import type { Row } from "../values/rows.ts";
import { checkObject, equalities, MAX_PARAMETERS } from "./conditions.ts";
import { readFirst } from "./read.ts";
import { type RowEncoder, rowEncoder } from "./row-encoder.ts";
import { cachedSql, columnsSql, tableSql, wholeTable } from "./select.ts";

/** Enough to make the cost of a statement small beside that of its rows. */
const ROWS_PER_STATEMENT = 500;
/** Well under the 16 MB that MariaDB accepts by default, at three bytes a character. */
const CHARACTERS_PER_STATEMENT = 2_000_000;

/** Rows on their way into one INSERT statement. */
export class InsertBatch {
  readonly parameters: Parameter[] = [];
  /** Whether the rows bring their own value for a key that the database would number. */
  readonly hasOwnKeys: boolean;
  #table: TableInfo;
  #engine: Engine;
  #columns: ColumnSchema[];
  #encode: RowEncoder["encode"];
  #rows = 0;
  #characters = 0;

  constructor(table: TableInfo, engine: Engine, first: Row) {
    this.#table = table;
    this.#engine = engine;
    this.hasOwnKeys = this.#bringsKey(first);
    const { columns, encode } = rowEncoder(table, engine, this.hasOwnKeys);
    this.#columns = columns;
    this.#encode = encode;
  }

  #bringsKey(row: Row): boolean {
    return this.#table.autoColumn !== undefined &&
      row[this.#table.autoColumn.name] !== undefined;
  }

  accepts(row: Row): boolean {
    return this.#rows < ROWS_PER_STATEMENT &&
      this.#characters < CHARACTERS_PER_STATEMENT &&
      this.parameters.length + this.#columns.length <= MAX_PARAMETERS &&
      this.#bringsKey(row) === this.hasOwnKeys;
  }

  add(row: Row): this {
    this.#characters += this.#encode(row, this.parameters);
    this.#rows++;
    return this;
  }

  #write(): string {
    const engine = this.#engine;
    const names = (this.#columns.length ? this.#columns : [this.#table.autoColumn!]).map((
      { name },
    ) => name);
    let position = 0;
    const tuple = () =>
      this.#columns.map(() => engine === "postgres" ? `$${++position}` : "?")
        .join(", ") ||
      (engine === "postgres" ? "default" : "null");
    const tuples = Array.from({ length: this.#rows }, () => `(${tuple()})`);
    return `insert into ${tableSql(this.#table, engine)} (${quoteNames(engine, names)}) values ${
      tuples.join(", ")
    }`;
  }

  statement(suffix = ""): Statement {
    const reusable = this.#rows === 1 || this.#rows === ROWS_PER_STATEMENT;
    const write = () => this.#write() + suffix;
    const sql = reusable
      ? cachedSql(
        this.#table,
        this.#engine,
        `insert ${this.#rows} ${this.hasOwnKeys}${suffix}`,
        write,
      )
      : write();
    return {
      sql,
      parameters: this.parameters,
      hints: this.#table.hints,
      reusable,
    };
  }
}

/** PostgreSQL alone does not count on from a key that was given, and would later collide with it. */
export async function advanceSequence(table: TableInfo): Promise<void> {
  const target = currentTarget(table.database);
  if (target.engine !== "postgres") return;
  const { name } = table.autoColumn!;
  const sql = `select setval(counter, highest) from pg_get_serial_sequence($1, $2) as counter, ` +
    `(select max(${quoteName("postgres", name)}) as highest from ${
      tableSql(table, "postgres")
    }) as keys ` +
    `where highest > coalesce(pg_sequence_last_value(counter::regclass), 0)`;
  await target.run({ sql, parameters: [tableSql(table, "postgres"), name] });
}

export function returningSql(table: TableInfo, engine: Engine): string {
  return cachedSql(
    table,
    engine,
    "returning",
    () => ` returning ${columnsSql(table, engine)}`,
  );
}

/** Fixes the values that defaults would give `names`, so that the row can be found again. */
export function withDefaults(
  table: TableInfo,
  row: Row,
  names: readonly string[],
): Row {
  const missing = names.filter((name) => row[name] === undefined && table.hasDefault(name));
  return missing.length
    ? {
      ...row,
      ...Object.fromEntries(
        missing.map((name) => [name, table.defaultFor(name)]),
      ),
    }
    : row;
}

export function pick(row: Row, names: readonly string[]): Row {
  return Object.fromEntries(names.map((name) => [name, row[name]]));
}

export async function insertRow(
  table: TableInfo,
  values: unknown,
): Promise<Row> {
  const target = currentTarget(table.database);
  const { engine } = target;
  const row = withDefaults(table, checkObject(table, values), table.key);
  const batch = new InsertBatch(table, engine, row).add(row);
  if (engine !== "mysql") {
    const { rows } = await target.run(
      batch.statement(returningSql(table, engine)),
    );
    if (batch.hasOwnKeys) await advanceSequence(table);
    return rows[0]!;
  }
  // MySQL 8 has no RETURNING.
  const { insertId } = await target.run(batch.statement());
  const auto = batch.hasOwnKeys ? undefined : table.autoColumn;
  const key = auto
    ? { [auto.name]: (auto.kind === "bigint" ? BigInt : Number)(insertId!) }
    : pick(row, table.key);
  const stored = await readFirst({
    ...wholeTable(table),
    conditions: equalities(table, key),
  });
  // Someone may have deleted it already.
  const names = table.schema.columns.map(({ name }) => name);
  return stored ??
    {
      ...Object.fromEntries(names.map((name) => [name, null])),
      ...withDefaults(table, row, names),
      ...key,
    };
}

/** Makes a conflict with a key or unique constraint insert nothing, and hides no other error. */
export function skipDuplicatesSql(table: TableInfo, engine: Engine): string {
  const key = quoteName(engine, table.key[0]!);
  return engine === "mysql"
    ? ` on duplicate key update ${key} = ${key}`
    : " on conflict do nothing";
}

export async function insertRows(
  table: TableInfo,
  rows: Iterable<unknown>,
  skipDuplicates: boolean,
): Promise<void> {
  if (typeof rows?.[Symbol.iterator] !== "function") {
    throw new TypeError(
      `Cannot insert into "${table.name}": expected a list of rows, got ${describe(rows)}`,
    );
  }
  const { database } = table;
  const { engine } = currentTarget(database);
  const suffix = skipDuplicates ? skipDuplicatesSql(table, engine) : "";

  function* batches(): Generator<InsertBatch, undefined> {
    let batch: InsertBatch | undefined;
    for (const given of rows) {
      const row = checkObject(table, given);
      if (batch && !batch.accepts(row)) {
        yield batch;
        batch = undefined;
      }
      (batch ??= new InsertBatch(table, engine, row)).add(row);
    }
    if (batch) yield batch;
  }

  async function send(batch: InsertBatch): Promise<void> {
    await currentTarget(database).run(batch.statement(suffix));
    if (batch.hasOwnKeys) await advanceSequence(table);
  }

  const remaining = batches();
  const [first, second] = [remaining.next().value, remaining.next().value];
  if (!second) return first && send(first);
  await transaction(async () => {
    await send(first!);
    await send(second);
    for (const batch of remaining) await send(batch);
  }, { database });
}
