import { stringLiteral } from "../../schema/literals.ts";
import { quoteName, quoteNames } from "../../schema/names.ts";
import { tokenize } from "../inspect/tokens.ts";
import type { Live } from "./originals.ts";

const engine = "sqlite";
const SCRATCH = "_crax_old";

export interface Copy {
  table: string;
  /** The new CREATE TABLE. */
  create: string;
  /** The columns that are copied, each with its value. */
  values: [column: string, sql: string][];
  keepsCount: boolean;
  /** The statements for its indexes and triggers. */
  objects: readonly string[];
}

function counts(create: string): boolean {
  return tokenize(create, engine).some(({ word }) => word === "autoincrement");
}

/** The old table is renamed, not the new one, whose statement SQLite would then rewrite. */
export function copySql({ table: name, create, values, keepsCount, objects }: Copy): string[] {
  const table = quoteName(engine, name);
  return [
    // The modern rename would take other tables, views and triggers along to the scratch name.
    "pragma legacy_alter_table = on",
    `alter table ${table} rename to ${SCRATCH}`,
    "pragma legacy_alter_table = off",
    create,
    ...keepsCount && counts(create)
      ? [
        `update sqlite_sequence set name = ${
          stringLiteral(engine, name)
        } where name = '${SCRATCH}'`,
      ]
      : [],
    `insert or abort into ${table} (${quoteNames(engine, values.map(([column]) => column))}) ` +
    `select ${values.map(([, sql]) => sql).join(", ")} from ${SCRATCH} as ${table}`,
    `drop table ${SCRATCH}`,
    ...objects,
  ];
}

/** Copying no rows would start a count that has not begun. `old` is the table's statement. */
export async function liveCopySql(live: Live, copy: Copy & { old: string }): Promise<string[]> {
  const counter = `sqlite_sequence where name = ${stringLiteral(engine, copy.table)}`;
  const isUnused = counts(copy.old) && (await live.select(`select 1 from ${counter}`)).length === 0;
  return [...copySql(copy), ...isUnused ? [`delete from ${counter} and seq = 0`] : []];
}
