import type { Engine } from "./table.ts";

const UTC_DEFAULT = /'(?:[^'\\]|\\.)*'|`[^`]*`|default \(utc_timestamp(\(\d?\))\)/gs;

/**
 * MySQL before 8.0.24 cannot have Crax's default for the present time, and gets the session's time.
 * That is the same in Crax's sessions, which are in UTC.
 */
export async function forServer(
  engine: Engine,
  { sql, select }: { sql: string; select(sql: string): Promise<Record<string, unknown>[]> },
): Promise<string> {
  if (engine !== "mysql" || !sql.includes("default (utc_timestamp(")) return sql;
  const [row] = await select("select version() as version");
  const patch = /^8\.0\.(\d+)/.exec(String(row!.version))?.[1];
  if (!(Number(patch) < 24)) return sql;
  return sql.replace(
    UTC_DEFAULT,
    (all, digits) => digits ? `default current_timestamp${digits}` : all,
  );
}
