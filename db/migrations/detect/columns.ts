import type { ColumnDefault, ColumnSchema } from "../../schema/table.ts";
import { same } from "../files/checksum.ts";
import { columnsOf, fillsItself, type Table } from "../plan/table.ts";
import type { Changes, Decisions } from "./changes.ts";

const blanks = {
  string: "",
  text: "",
  integer: 0,
  bigint: "0",
  float: 0,
  boolean: false,
  date: "1970-01-01",
  datetime: "1970-01-01T00:00:00.000Z",
  uuid: "00000000-0000-0000-0000-000000000000",
  json: "{}",
  bytes: "",
  time: "00:00:00",
  array: "[]",
};

function blankOf({ kind, scale, values }: ColumnSchema): ColumnDefault | undefined {
  if (kind === "other") return undefined;
  if (kind === "enum") return { value: values![0]! };
  return { value: kind === "decimal" ? (0).toFixed(scale) : blanks[kind] };
}

function needsValue(column: ColumnSchema): boolean {
  return !column.nullable && !fillsItself(column);
}

function isUnique({ constraints }: Table, { name }: ColumnSchema): boolean {
  return constraints.some((key) =>
    (key.type === "index"
      ? key.unique && !key.where
      : ["unique", "primaryKey"].includes(key.type)) &&
    columnsOf(key).length === 1 && columnsOf(key)[0] === name
  );
}

/** No engine but the newest can change how a column is generated, so it is dropped and added. */
export function isReplaced(old: ColumnSchema, column: ColumnSchema): boolean {
  return !same(old.generated, column.generated);
}

/** These go before the columns that they are computed from change, and so come back after. */
export function dropGenerated(changes: Changes, model: Table): void {
  for (const old of changes.state.table(model.name).columns.toReversed()) {
    const kept = model.columns.find(({ name }) => name === old.name);
    if (kept ? !isReplaced(old, kept) : !old.generated) continue;
    const reverseFill = needsValue(old) ? blankOf(old) : undefined;
    changes.add({ op: "dropColumn", table: model.name, name: old.name, reverseFill });
  }
}

export async function addAndAlterColumns(
  changes: Changes,
  { model, decisions }: { model: Table; decisions: Decisions },
): Promise<void> {
  const table = model.name;
  const { columns } = changes.state.table(table);
  const generatedLast = model.columns.toSorted((a, b) =>
    Number(!b.generated) - Number(!a.generated)
  );
  for (const column of generatedLast) {
    const old = columns.find(({ name }) => name === column.name);
    if (same(old, column)) continue;
    const mayLack = !old || old.nullable;
    const asked = mayLack && needsValue(column)
      ? await decisions.fillOf(table, column, isUnique(model, column))
      : undefined;
    if (!old) changes.add({ op: "addColumn", table, column, fill: asked });
    else {
      const fill = asked ?? (mayLack && !column.nullable ? column.default : undefined);
      changes.add({ op: "alterColumn", table, column, fill });
    }
  }
}

/** `old` is the table with its constraints: one value for all rows would break most of those. */
export function dropColumns(changes: Changes, { model, old }: { model: Table; old: Table }): void {
  const constrained = old.constraints.filter((key) => key.type !== "index" || key.unique).flatMap(
    columnsOf,
  );
  for (const column of old.columns) {
    const { name } = column;
    if (column.generated || model.columns.some((kept) => kept.name === name)) continue;
    const isFilled = needsValue(column) && !constrained.includes(name);
    const reverseFill = isFilled ? blankOf(column) : undefined;
    changes.add({ op: "dropColumn", table: model.name, name, reverseFill });
  }
}
