import { columnClauses } from "../../schema/column-definition.ts";
import { isNativeEnum, isTextual } from "../../schema/column-types.ts";
import type { ColumnSchema, Engine } from "../../schema/table.ts";
import { same } from "../files/checksum.ts";

export type Clauses = Partial<ReturnType<typeof columnClauses>>;

export interface ColumnEdit {
  from: ColumnSchema;
  to: ColumnSchema;
  /** What the database has. */
  live: Clauses;
  /** What it had when it was last described as `to`. */
  original?: Clauses;
}

const SIZE = /\(\s*\d+(\s*,\s*\d+)?\s*\)/;

function familyOf(engine: Engine, column: ColumnSchema): unknown {
  if (["integer", "bigint", "decimal", "float"].includes(column.kind)) return "number";
  if (isTextual(column.kind) && !isNativeEnum(engine, column)) return "text";
  const isNamed = column.kind === "enum" || column.kind === "other";
  return [column.kind, isNamed && column.native?.[engine], column.of];
}

/** Whether a default that suits one of the columns suits the other as it stands. */
export function takeSameDefaults(engine: Engine, [a, b]: [ColumnSchema, ColumnSchema]): boolean {
  return same(familyOf(engine, a), familyOf(engine, b));
}

/** "default 1.5" and "default 1.50" are one. */
function isSameNumber(a: string, b: string): boolean {
  const short = (sql: string) => sql.replace(/^(default -?\d+)(?:\.0*|(\.\d*?[1-9])0*)$/, "$1$2");
  return short(a) === short(b);
}

/** The clauses that the change of description asks for. All others stay as the database has them. */
export function changedClauses(engine: Engine, { from, to, live, original }: ColumnEdit): Clauses {
  const old = columnClauses(engine, from);
  const wanted = columnClauses(engine, to);
  const changes: Clauses = {};
  for (const key of Object.keys(wanted) as (keyof Clauses)[]) {
    if (old[key] !== wanted[key]) changes[key] = original ? original[key] ?? "" : wanted[key];
  }
  if (to.kind === "datetime" && changes.type === undefined && live.type && !original) {
    // The present time is written for the type that the column really has.
    const real = columnClauses(engine, { ...to, native: { [engine]: live.type } });
    if (changes.default) changes.default = real.default;
    if (changes.update) changes.update = real.update;
  }
  if (isSameNumber(old.default, wanted.default)) delete changes.default;
  else if (wanted.default) changes.default ||= wanted.default;
  if (changes.type === undefined && changes.typeCheck === undefined) return changes;

  const sizeless = (type: string) => type.replace(SIZE, "()");
  if (original) changes.typeCheck = original.typeCheck ?? "";
  else if (from.kind === to.kind && sizeless(old.type) === sizeless(wanted.type)) {
    // A char(20) that was described as a string stays a char when it grows.
    const size = SIZE.exec(wanted.type)?.[0];
    if (size && SIZE.test(live.type ?? "")) changes.type = live.type!.replace(SIZE, size);
    if (old.typeCheck && !live.typeCheck) delete changes.typeCheck;
  } else changes.typeCheck = wanted.typeCheck;
  const holdsText = isTextual(to.kind) || to.kind === "other" || to.of;
  if (!holdsText && !wanted.collation && engine !== "sqlite") {
    changes.collation = original?.collation ?? "";
  }
  return changes;
}
