import { inOwnForm } from "../comparisons/sqlite-times.ts";
import { byCodePoint, exactText } from "../comparisons/text.ts";
import { isTextual, takesCollation } from "../schema/column-types.ts";
import { quoteName, splitTable } from "../schema/names.ts";
import type { Engine } from "../schema/table.ts";
import type { TableField, TableInfo } from "../tables/table-info.ts";
import { refuse } from "../values/check.ts";
import { assertStoredAlike } from "../values/decimals.ts";
import { repeatable, selectSql } from "./select.ts";
import { type Condition, isSliced, type Selection, type Term } from "./selection.ts";

/** Kinds that the engines compare with each other, as a foreign key may. */
const FAMILIES: Record<string, string> = { bigint: "integer", text: "string" };

function collationFor(
  engine: Engine,
  { field, chosen, key }: { field: TableField; chosen: TableField; key?: TableField },
): string | undefined {
  // SQLite checks a foreign key by the collation of its target.
  if (engine === "sqlite") return key?.collation?.sqlite;
  // PostgreSQL cannot choose between two collations.
  const isTorn = engine === "postgres" && field.collation?.postgres !== chosen.collation?.postgres;
  return isTorn && takesCollation(engine, field) ? field.collation?.postgres ?? "C" : undefined;
}

/** With `key`, the two sides are equal where a foreign key to that field would find them so. */
export function inSubquery(
  table: TableInfo,
  field: Term,
  inner: Selection,
  key?: TableField,
): Condition {
  const { name } = field;
  if (inner.columns?.length !== 1) refuse(name, "a subquery must select exactly one field");
  const chosen = inner.table.column(inner.columns[0]!);
  if ((FAMILIES[chosen.kind] ?? chosen.kind) !== (FAMILIES[field.kind] ?? field.kind)) {
    refuse(name, "the subquery selects another type");
  }
  if (inner.table.database !== table.database) refuse(name, "the subquery is on another database");
  return (engine, parameters) => {
    assertStoredAlike(engine, field, chosen);
    const isOneForm = field.storedAs === chosen.storedAs && field.storedAs !== "mixed";
    const convertsTimes = engine === "sqlite" && field.kind === "datetime" && !isOneForm;
    const isExactText = engine === "mysql" && isTextual(field.kind) && !key;
    const collation = collationFor(engine, { field, chosen, key });
    const left = repeatable(table, field, ({ left }) => {
      if (convertsTimes) return inOwnForm(field, left);
      if (isExactText) return `(${left}, ${exactText(left)})`;
      return collation ? `${left} collate ${quoteName(engine, collation)}` : left;
    })(engine, parameters);
    const inside = quoteName(engine, chosen.name);
    let sql = selectSql({ ...inner, computed: [] }, engine, parameters, false);
    const derived = () => `from (${sql}) as chosen`;
    if (convertsTimes) return `${left} in (select ${inOwnForm(chosen, inside)} ${derived()})`;
    if (engine !== "mysql") return `${left} in (${sql})`;
    // MySQL takes neither a limit nor, at any depth, the table being written in a subquery, except
    // in a derived table. With a limit it cannot merge that back.
    const isOwnTable = sql.includes(quoteName(engine, splitTable(table.schema.name).table));
    if (isOwnTable && !isSliced(inner) && !inner.locks) sql += ` limit ${Number.MAX_SAFE_INTEGER}`;
    if (isExactText) {
      return `${left} in (select ${byCodePoint(inside)}, ${exactText(inside)} ${derived()})`;
    }
    return `${left} in (${isOwnTable || isSliced(inner) ? `select * ${derived()}` : sql})`;
  };
}
