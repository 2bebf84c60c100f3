import { columnClauses } from "../../schema/column-definition.ts";
import { ENUM_LENGTH } from "../../schema/column-types.ts";
import type { ColumnKind, ColumnType, Engine } from "../../schema/table.ts";
import type { LiveColumn } from "./live.ts";
import { isSameType, respell } from "./spelling.ts";

type Patterns = [RegExp, ColumnKind][];

const shared: Patterns = [
  [/^(bool(ean)?|tinyint\(1\))$/, "boolean"],
  [/^date$/, "date"],
  [/^time(_text|\(\d\))?$/, "time"],
  [/^(datetime|timestamp(tz)?)(\(\d\))?$/, "datetime"],
  [/^uuid(_text)?$/, "uuid"],
  [/^json(b|_text)?$/, "json"],
];

const kinds: Record<Engine, Patterns> = {
  // After the names that say more come SQLite's own rules for a column's affinity.
  sqlite: [
    ...shared,
    [/^(datetime|timestamp)/, "datetime"],
    [/big ?int|int8/, "bigint"],
    [/int(?!erval)/, "integer"],
    [/char|clob|text|string/, "text"],
    [/blob|binary/, "bytes"],
    [/real|floa|doub/, "float"],
    [/^(numeric|decimal|number|money)/, "decimal"],
  ],
  postgres: [
    ...shared,
    [/^(smallint|integer)$/, "integer"],
    [/^bigint$/, "bigint"],
    [/^(real|double precision)$/, "float"],
    [/^(numeric|decimal\(.*\))$/, "decimal"],
    [/^bytea$/, "bytes"],
    [/^(text|bpchar|(var)?char(\(\d+\))?|(\w+\.)?citext)$/, "text"],
  ],
  mysql: [
    ...shared,
    [/^bigint\b/, "bigint"],
    [/^((tiny|small|medium)?int|year)\b/, "integer"],
    [/^(float|double)\b/, "float"],
    [/^((tiny|medium|long)?blob|(var)?binary)\b/, "bytes"],
    [/^((tiny|medium|long)?text|(var)?char)\b/, "text"],
  ],
};

const SIZED_TEXT =
  /^(?:\w*char(?:acter|2)?|(?:native|varying) character|character varying)\((\d+)\)$/;

function sized(type: string): ColumnType | undefined {
  const length = Number(SIZED_TEXT.exec(type)?.[1]);
  if (length > 0 && length <= 16_383) return { kind: "string", length };
  const [, digits, places = 0] = /^(?:decimal(?:_text)?|numeric)\((\d+)(?:,(\d+))?\)(?: |$)/
    .exec(type) ?? [];
  const [precision, scale] = [Number(digits), Number(places)];
  if (precision > 0 && precision <= 65 && scale <= Math.min(precision, 30)) {
    return { kind: "decimal", precision, scale };
  }
}

/** The field's type with the column's own as its `native`, unless Crax would create that anyway. */
export function withNative(
  engine: Engine,
  [type, live]: [ColumnType, Pick<LiveColumn, "type" | "hasTypeCheck">],
): ColumnType {
  const spelled = engine === "sqlite" ? live.type : respell(engine, live.type);
  const native = { ...type, native: { [engine]: spelled } };
  if (type.kind === "other") return native;
  const own = columnClauses(engine, { name: "", ...type });
  // Without Crax's check, a column of SQLite's holds more than the field would on its own.
  return isSameType(engine, [own.type, spelled]) && (!own.typeCheck || live.hasTypeCheck)
    ? type
    : native;
}

function declared(engine: Engine, live: Pick<LiveColumn, "type" | "members">): ColumnType[] {
  const type = respell(engine, live.type);
  const { members } = live;
  if (engine === "postgres" && type.endsWith("[]")) {
    const item = type.slice(0, -2);
    return declared(engine, { type: item, members }).slice(0, 1).flatMap((kind) => {
      const of = withNative(engine, [kind, { type: item }]);
      return [{ kind: "array", of }, { kind: "array", of: { ...of, nullable: true } }];
    });
  }
  if (members) {
    const fit = members.every((member) => member.length <= ENUM_LENGTH && !/\0| $/.test(member));
    return fit && new Set(members).size === members.length
      ? [{ kind: "enum", values: members }]
      : [];
  }
  const matching = kinds[engine].filter(([pattern]) => pattern.test(type));
  return [sized(type) ?? [], matching.map(([, kind]) => ({ kind }))].flat();
}

// A column of SQLite's holds any value, whatever its declared type.
const anything: ColumnKind[] = ["integer", "bigint", "float", "text", "bytes"];
const otherForms: Partial<Record<ColumnKind, ColumnType[]>> = {
  date: [{ kind: "datetime" }],
  boolean: [{ kind: "boolean", storedAs: "letters" }],
  uuid: [{ kind: "uuid", storedAs: "hex" }, { kind: "uuid", storedAs: "bytes" }],
};

/**
 * The types that a field for the column could have, the most telling first. The values in the
 * column may rule some out, but never the last.
 */
export function readingsOf(engine: Engine, live: LiveColumn): ColumnType[] {
  let types = declared(engine, { type: live.baseType ?? live.type, members: live.members });
  if (live.baseType) types = types.filter(({ kind }) => kind !== "array");
  if (engine === "mysql" && live.type === "char(36)" && live.collation === "utf8mb4_bin") {
    types.unshift({ kind: "uuid" });
  }
  if (engine === "sqlite" && types.length > 0) {
    if (types[0]!.kind === "boolean" && /^'[tf]'$/.test(live.default ?? "")) {
      types.unshift(...otherForms.boolean!);
    }
    types.push(...otherForms[types[0]!.kind] ?? [], ...anything.map((kind) => ({ kind })));
  }
  types.push({ kind: "other" });
  // SQLite's numbered key has one type, for an integer and a bigint alike.
  if (engine === "sqlite" && live.autoIncrement) return types;
  return types.map((type) => withNative(engine, [type, live]));
}
