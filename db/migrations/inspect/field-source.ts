import { columnType, takesCollation } from "../../schema/column-types.ts";
import { stringLiteral } from "../../schema/literals.ts";
import type { ColumnSchema, ColumnType, Engine, PerEngine } from "../../schema/table.ts";
import { fromDefault } from "../../values/encode.ts";
import { impliedCollation } from "./columns.ts";
import { call, type Code, Verbatim } from "./layout.ts";
import { isSameType } from "./spelling.ts";

/** What a field's source needs to know beyond its column. */
export interface FieldContext {
  engine: Engine;
  /** The collation in the model's options. */
  collation?: string;
  /** SQLite's storage classes in a column of no known type. */
  classes?: string[];
  /** The `field.foreignKey` call that stands for its type, and the column that it refers to. */
  link?: { call: Code; target: ColumnSchema };
  /** Whether a model would refuse the field in its key or index, unless it names its type. */
  needsNative: boolean;
  /** The calls that make it a key, unique or indexed. */
  marks: string[];
}

const BINARY = /^(bit|geom|point|linestring|polygon|multi|vector)|blob|binary/;

function otherCall(engine: Engine, [{ native }, classes]: [ColumnType, string[]]): Code {
  const bytes = classes.includes("blob") ? " | Uint8Array" : "";
  const type = engine === "sqlite"
    ? `<string | number${bytes}>`
    : engine === "mysql" && BINARY.test(native!.mysql!)
    ? "<Uint8Array>"
    : "";
  return call(`field.other${type}`, native);
}

/** The native type with `(*)` for its size, so that changing the field changes the column. */
function template(engine: Engine, { native, length, precision, scale, values }: ColumnType) {
  const size = values?.map((value) => stringLiteral(engine, value)).join() ?? length ??
    `${precision},${scale}`;
  return (native ? { [engine]: native[engine]!.replace(`(${size})`, "(*)") } : {}) as PerEngine;
}

function typeCalls(
  type: ColumnType,
  { engine, classes = [] }: Pick<FieldContext, "engine" | "classes">,
): Code[] {
  const { kind, length, precision, scale, values, storedAs, of } = type;
  if (kind === "other") return [otherCall(engine, [type, classes])];
  if (of) {
    const chain = [...typeCalls(of, { engine }), ...of.nullable ? [".nullable()"] : []];
    return [call("field.array", new Verbatim({ chain }))];
  }
  const given = [length, precision, scale, values, storedAs && { storedAs }];
  return [
    call(`field.${kind}`, ...given.filter((value) => value !== undefined)),
    ...type.native ? [call(".native", template(engine, type))] : [],
  ];
}

function linkCalls(column: ColumnSchema, { engine, link, needsNative }: FieldContext): Code[] {
  const target = { ...link!.target, autoIncrement: false };
  const [own, inherited] = [columnType(engine, column), columnType(engine, target)];
  // SQLite keeps a type's text, which must come back the same when a new size is reverted.
  const follows = own.includes("(") ? own === inherited : isSameType(engine, [own, inherited]);
  return follows && (target.native || !needsNative)
    ? [link!.call]
    : [link!.call, call(".native", template(engine, column))];
}

function valueCalls(column: ColumnSchema): (Code | undefined | false)[] {
  const { default: fallback, defaultSql, generated, updateNow } = column;
  return [
    fallback &&
    ("now" in fallback ? ".defaultNow()" : call(".default", fromDefault(column, fallback.value))),
    defaultSql && call(".defaultSql", defaultSql),
    updateNow && ".updateNow()",
    generated && call(".generated", generated.sql, ...generated.stored ? [] : [{ stored: false }]),
  ];
}

export function collationOf(engine: Engine, column: ColumnSchema): string {
  return column.collation?.[engine] ?? impliedCollation(engine, column);
}

/** The chain of calls that makes the field for a column. */
export function fieldCalls(described: ColumnSchema, context: FieldContext): Code[] {
  const { engine, link, needsNative, marks } = context;
  const column = needsNative
    ? { ...described, native: { [engine]: columnType(engine, described) } }
    : described;
  const inherited = link
    ? collationOf(engine, link.target)
    : takesCollation(engine, column) && context.collation || impliedCollation(engine, column);
  const collation = collationOf(engine, column);
  return [
    ...link ? linkCalls(column, context) : typeCalls(column, context),
    collation !== inherited && call(".collate", { [engine]: collation }),
    column.field !== undefined && call(".column", column.name),
    ...marks.map((mark) => `.${mark}()`),
    ...valueCalls(column),
  ].filter((code): code is Code => Boolean(code));
}
