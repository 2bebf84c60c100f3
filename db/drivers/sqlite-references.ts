import type { DatabaseSync, SQLInputValue } from "node:sqlite";
import { quoteName } from "../schema/names.ts";
import type { Statement } from "./driver.ts";

const WRITTEN = /^\s*(?:insert\s+into|update)\s+(?:"((?:[^"]|"")+)"|(\w+))[\s(]/i;
const QUOTED = /"[^"]*"|'[^']*'/g;

const quote = (name: unknown) => quoteName("sqlite", name as string);

/** For each foreign key of the table, its columns and SQL that is true if a row breaks it. */
function foreignKeys(handle: DatabaseSync, table: string): { columns: string[]; broken: string }[] {
  const parts = handle.prepare(
    `select id, "table" as parent, "from" as own, coalesce("to",
      (select name from pragma_table_info(link."table") where pk = link.seq + 1)) as other
    from pragma_foreign_key_list(?) as link order by id desc, seq`,
  ).all(table);
  return [...new Set(parts.map(({ id }) => id))].map((id) => {
    const key = parts.filter((part) => part.id === id);
    const cell = (own: unknown) => `${quote(table)}.${quote(own)}`;
    const present = key.map(({ own }) => `${cell(own)} is not null`);
    const equal = key.map(({ own, other }) => `crax_parent.${quote(other)} = ${cell(own)}`);
    return {
      columns: key.map(({ own }) => own as string),
      broken: `${present.join(" and ")} and not exists (select 1 from ${
        quote(key[0]!.parent)
      } as crax_parent where ${equal.join(" and ")})`,
    };
  });
}

/**
 * SQLite does not say which foreign key a write broke. This repeats the write with the check put
 * off, asks the written rows, and undoes it. `foreign_key_check` would read the whole table.
 */
export function danglingColumns(handle: DatabaseSync, { sql, parameters }: Statement): string[] {
  const [, quoted, bare] = WRITTEN.exec(sql) ?? [];
  const table = quoted?.replaceAll('""', '"') ?? bare;
  const keys = table ? foreignKeys(handle, table) : [];
  if (keys.length === 0) return [];
  const end = sql.replace(QUOTED, (text) => " ".repeat(text.length)).search(/\breturning\b|;|$/i);
  const questions = keys.map(({ broken }, at) => `${broken} as key${at}`);
  handle.exec("savepoint crax_probe");
  try {
    handle.exec("pragma defer_foreign_keys = on");
    const rows = handle.prepare(`${sql.slice(0, end)}\nreturning ${questions}`)
      .all(...parameters as SQLInputValue[]);
    return keys.filter((_, at) => rows.some((row) => row[`key${at}`]))
      .flatMap(({ columns }) => columns);
  } finally {
    // Turning it off forgets the violations so far, and the rollback then restores their count.
    handle.exec("pragma defer_foreign_keys = off; rollback to crax_probe; release crax_probe");
  }
}
