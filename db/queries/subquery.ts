import { inOwnForm } from "../comparisons/sqlite-times.ts";
import { byCodePoint, exactText } from "../comparisons/text.ts";
import { isTextual, takesCollation } from "../schema/column-types.ts";
import { quoteName, splitTable } from "../schema/names.ts";
import type { TableField, TableInfo } from "../tables/table-info.ts";
import { refuse } from "../values/check.ts";
import { assertStoredAlike } from "../values/decimals.ts";
import { columnSql, selectSql } from "./select.ts";
import { type Condition, isSliced, type Selection } from "./selection.ts";

/** Kinds that the engines compare with each other, as a foreign key may. */
const FAMILIES: Record<string, string> = { bigint: "integer", text: "string" };

export function inSubquery(table: TableInfo, field: TableField, inner: Selection): Condition {
  const { name } = field;
  if (inner.columns?.length !== 1) refuse(name, "a subquery must select exactly one field");
  const chosen = inner.table.column(inner.columns[0]!);
  if ((FAMILIES[chosen.kind] ?? chosen.kind) !== (FAMILIES[field.kind] ?? field.kind)) {
    refuse(name, "the subquery selects another type");
  }
  if (inner.table.database !== table.database) refuse(name, "the subquery is on another database");
  return (engine, parameters) => {
    assertStoredAlike(engine, field, chosen);
    const left = columnSql(table, engine, name);
    const inside = quoteName(engine, chosen.name);
    let sql = selectSql(inner, engine, parameters, false);
    const derived = () => `from (${sql}) as chosen`;
    const isOneForm = field.storedAs === chosen.storedAs && field.storedAs !== "mixed";
    if (engine === "sqlite" && field.kind === "datetime" && !isOneForm) {
      return `${inOwnForm(field, left)} in (select ${inOwnForm(chosen, inside)} ${derived()})`;
    }
    if (engine === "postgres" && field.collation?.postgres !== chosen.collation?.postgres) {
      // PostgreSQL cannot choose between two collations.
      const own = quoteName(engine, field.collation?.postgres ?? "C");
      if (takesCollation(engine, field)) return `${left} collate ${own} in (${sql})`;
    }
    if (engine !== "mysql") return `${left} in (${sql})`;
    // MySQL takes neither a limit nor, at any depth, the table being written in a subquery, except
    // in a derived table. With a limit it cannot merge that back.
    const isOwnTable = sql.includes(quoteName(engine, splitTable(table.schema.name).table));
    if (isOwnTable && !isSliced(inner) && !inner.locks) sql += ` limit ${Number.MAX_SAFE_INTEGER}`;
    if (isTextual(field.kind)) {
      return `(${left}, ${exactText(left)}) in ` +
        `(select ${byCodePoint(inside)}, ${exactText(inside)} ${derived()})`;
    }
    return `${left} in (${isOwnTable || isSliced(inner) ? `select * ${derived()}` : sql})`;
  };
}
