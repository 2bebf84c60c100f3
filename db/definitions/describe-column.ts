import { isTextual, takesCollation } from "../schema/column-types.ts";
import { stringLiteral } from "../schema/literals.ts";
import type { ColumnSchema, ColumnType, Engine, PerEngine } from "../schema/table.ts";
import { toDefault } from "../values/encode.ts";
import { type Definition, failDefinition } from "./definition.ts";
import type { FieldDefinition } from "./field.ts";
import { fieldOf, referenceChain } from "./targets.ts";

type Fail = (problem: string) => never;

export function withoutUndefined<T extends object>(value: T): T {
  return Object.fromEntries(Object.entries(value).filter(([, item]) => item !== undefined)) as T;
}

/** Maps each engine's text. Engines that get none are left out, and so is an empty result. */
function mapEngines(
  given: PerEngine | undefined,
  change: (engine: Engine, text: string) => string | undefined,
): PerEngine | undefined {
  const entries = Object.entries(given ?? {})
    .map(([engine, text]) => [engine, change(engine as Engine, text)])
    .filter(([, text]) => text !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function describeType(source: FieldDefinition, fail: Fail): ColumnType {
  const { kind, length, precision, scale, values, of, storedAs } = source;
  const parameters = (engine: Engine) =>
    values?.map((value) => stringLiteral(engine, value)).join() ?? length ??
      (precision ? `${precision},${scale}` : fail("has (*) in its type, and no size to put there"));
  return withoutUndefined({
    kind: kind!,
    length,
    precision,
    scale,
    values,
    of: of && withoutUndefined({ ...describeType(of, fail), nullable: of.nullable }),
    native: mapEngines(
      source.native,
      (engine, type) => type.replace("(*)", () => `(${parameters(engine)})`),
    ),
    storedAs,
  });
}

/** A foreign key has the type of its target, as far as it does not say otherwise. */
export function typeOf(owner: Definition, name: string): ColumnType {
  const fail = (problem: string) => failDefinition(owner.name, `"${name}" ${problem}`);
  const chain = referenceChain(owner, name);
  const source = chain.at(-1)!;
  const nearest = (key: "native" | "collation") =>
    chain.find(({ field }) => field[key])?.field[key];
  const type = describeType({ ...source.field, native: nearest("native") }, fail);
  const own = nearest("collation");
  if (own && !isTextual(type.kind) && !["uuid", "array", "other"].includes(type.kind)) {
    fail("has collate() and holds no text");
  }
  const collation = mapEngines(
    own ?? source.owner.collation,
    (engine, name) => own || takesCollation(engine, type) ? name : undefined,
  );
  return withoutUndefined({ ...type, collation });
}

export function describeColumn(owner: Definition, name: string): ColumnSchema {
  const fail = (problem: string) => failDefinition(owner.name, `"${name}" ${problem}`);
  const field = fieldOf(owner, name);
  const { column: columnName = name, nullable, autoIncrement, defaultSql, updateNow, generated } =
    field;
  const column: ColumnSchema = withoutUndefined({
    name: columnName,
    field: columnName === name ? undefined : name,
    ...typeOf(owner, name),
    nullable,
    autoIncrement,
    defaultSql,
    updateNow,
    generated,
  });
  const { kind } = column;
  const hasDefault = field.default || defaultSql;
  const isTime = kind === "date" || kind === "datetime";
  if (nullable && owner.primaryKey.includes(name)) {
    fail("is in the primary key, so it cannot be nullable");
  }
  const isCountable = (kind === "integer" || kind === "bigint") && !hasDefault;
  if (autoIncrement && (!isCountable || String(owner.primaryKey) !== name)) {
    fail(
      "is numbered by the database, so it must be an integer, the whole key, and have no default",
    );
  }
  if (generated && (hasDefault || autoIncrement || updateNow)) {
    fail("is generated, so it can get its value in no other way");
  }
  if (updateNow && !isTime) fail("has updateNow() and is no date or datetime");
  if (field.default && "now" in field.default) {
    if (!isTime) fail("has defaultNow() and is no date or datetime");
    column.default = { now: true };
  } else if (field.default) {
    const { value } = field.default;
    if (typeof value !== "function" && !(value === null && nullable)) {
      column.default = { value: toDefault(column, value) };
    }
  }
  return column;
}
