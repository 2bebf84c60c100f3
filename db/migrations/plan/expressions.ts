import { quoteName } from "../../schema/names.ts";
import type { ColumnSchema, EngineSql } from "../../schema/table.ts";
import type { MigrationConstraint } from "../format.ts";

// Users' SQL about a table's columns: checks, partial and expression indexes, generated columns.

type Part = ColumnSchema | MigrationConstraint;

const PIECE = /'[^']*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|[\p{L}\p{N}_$]+/gu;

export function expressionsOf(part: Part): string[] {
  if ("kind" in part) {
    const sql = part.generated?.sql ?? {};
    return typeof sql === "string" ? [sql] : Object.values(sql);
  }
  if (part.type === "check") return [part.sql];
  return part.type === "index" ? [part.where, part.expression].filter((s) => s !== undefined) : [];
}

function isQuoted(piece: string, column: string): boolean {
  return piece === quoteName("postgres", column) || piece === quoteName("mysql", column);
}

/** Whether the SQL certainly names the column. */
export function quotes(sql: string, column: string): boolean {
  return sql.match(PIECE)?.some((piece) => isQuoted(piece, column)) ?? false;
}

/** Whether the SQL may name it: a bare word may also be a keyword or a function. */
export function mentions(sql: string, name: string): boolean {
  const wanted = name.toLowerCase();
  const pieces = sql.toLowerCase().match(PIECE) ?? [];
  return pieces.some((piece) => piece === wanted || isQuoted(piece, wanted));
}

/** Carries a column's new name into an index or a generated column, as the engines do. */
export function withColumnRenamed<T extends Part>(
  part: T,
  { name, to }: { name: string; to: string },
): T {
  const inText = (sql: string) =>
    sql.replace(PIECE, (piece) => isQuoted(piece, name) ? quoteName("postgres", to) : piece);
  const inSql = (sql: EngineSql) =>
    typeof sql === "string"
      ? inText(sql)
      : Object.fromEntries(Object.entries(sql).map(([engine, text]) => [engine, inText(text)]));
  if ("kind" in part) {
    const { generated } = part;
    return generated ? { ...part, generated: { ...generated, sql: inSql(generated.sql) } } : part;
  }
  if (part.type !== "index") return part;
  const { where, expression } = part;
  return {
    ...part,
    ...where && { where: inText(where) },
    ...expression && { expression: inText(expression) },
  };
}
