import type { DedicatedConnection } from "../connections/dedicated.ts";
import { begin } from "../migrations/run/lock.ts";
import { quoteName, quoteTable } from "../schema/names.ts";
import type { TableSchema } from "../schema/table.ts";
import { failLoad } from "./format.ts";
import { rowsText } from "./progress.ts";

/** The keys that cannot wait, though their rows may come before those that they refer to. */
const HASTY_KEYS = `with loaded as (
    select name::regclass as id, place from json_array_elements_text($1::text::json)
    with ordinality as names (name, place)
  )
  select conrelid::regclass::text as owner, conname as name from pg_constraint
  join loaded as child on child.id = conrelid join loaded as parent on parent.id = confrelid
  where contype = 'f' and not condeferrable and conparentid = 0 and parent.place >= child.place`;

export interface Loading {
  /** In the order in which their rows will come. */
  tables: readonly TableSchema[];
  /** Whether to delete the rows that they have. */
  replaces: boolean;
}

/** Checks the foreign keys, and puts them back as they were. */
type Verify = () => Promise<void>;

async function beginPostgres(connection: DedicatedConnection, loading: Loading): Promise<Verify> {
  const names = loading.tables.map(({ name }) => quoteTable("postgres", name));
  // The dump may come through a slow pipe.
  await connection.script("begin; set local idle_in_transaction_session_timeout = 0");
  if (loading.replaces) {
    // Keys are checked at the end of a statement, so one statement can empty a cycle of tables.
    const steps = names.map((name, at) => `crax_${at} as (delete from ${name})`);
    await connection.script(`with ${steps.join(", ")} select 1; set constraints all immediate`);
  }
  const { rows } = await connection.query(HASTY_KEYS, [JSON.stringify(names)]);
  const alterAll = (how: string) =>
    rows.map(({ owner, name }) =>
      `alter table ${owner} alter constraint ${quoteName("postgres", name as string)} ${how};`
    ).join("");
  await connection.script(`${alterAll("deferrable")} set constraints all deferred`);
  return () => connection.script(`set constraints all immediate; ${alterAll("not deferrable")}`);
}

async function refuseOrphans(connection: DedicatedConnection, table: TableSchema): Promise<void> {
  const { engine } = connection;
  for (const { columns, references } of table.foreignKeys) {
    const own = columns.map((name) => `child.${quoteName(engine, name)}`);
    const equal = references.columns.map((name, at) =>
      `parent.${quoteName(engine, name)} = ${own[at]}`
    );
    const { rows } = await connection.query(
      `select count(*) as orphans from ${quoteTable(engine, table.name)} as child where ` +
        own.map((column) => `${column} is not null and `).join("") +
        `not exists (select 1 from ${quoteTable(engine, references.table)} as parent ` +
        `where ${equal.join(" and ")})`,
    );
    const orphans = Number(rows[0]!.orphans);
    if (orphans === 0) continue;
    failLoad(
      `in ${rowsText(orphans)} of "${table.name}", "${columns.join(", ")}" refers to no row of ` +
        `"${references.table}"`,
    );
  }
}

/** Begins a transaction in which rows may come in any order, as those of a cycle must. */
export async function beginLoading(
  connection: DedicatedConnection,
  loading: Loading,
): Promise<Verify> {
  const { engine } = connection;
  if (engine === "postgres") return await beginPostgres(connection, loading);
  await connection.script(
    engine === "mysql" ? "set foreign_key_checks = 0" : "pragma foreign_keys = off",
  );
  await begin(connection, {});
  for (const { name } of loading.replaces ? loading.tables : []) {
    await connection.script(`delete from ${quoteTable(engine, name)}`);
  }
  return async () => {
    for (const table of loading.tables) await refuseOrphans(connection, table);
  };
}
