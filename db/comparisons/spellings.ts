import { readSqliteDecimal } from "../values/decimals.ts";
import { isForeign, uuidStorage } from "../values/native.ts";
import { readUuid, uuidBytes } from "../values/uuids.ts";
import { plain } from "./plain.ts";
import { type Comparer, either, MOST_RANGES, type Operator, sampleSql, type Site } from "./site.ts";

// Columns in which several stored values are read as the same one.

function uuidDigits({ engine, left }: Site): string {
  const text = engine === "sqlite" ? `iif(typeof(${left}) = 'blob', hex(${left}), ${left})` : left;
  return `lower(replace(${text}, '-', ''))`;
}

function uuidEquality(site: Site, values: readonly unknown[]): string {
  const { engine, field, left, bind } = site;
  const uuids = (values as string[]).map(readUuid);
  if (!isForeign(engine, field)) {
    // Such a column is read as it is stored, so the spelling that was given may be the row's.
    return `${left} in (${[...new Set([...uuids, ...values as string[]])].map(bind).join(", ")})`;
  }
  if (uuidStorage(engine, field) === "bytes" && engine === "mysql") return plain.many(site, uuids);
  const spelled = (uuid: string) => {
    const lower = [uuid, uuid.replaceAll("-", "")];
    const texts = [...lower, ...lower.map((text) => text.toUpperCase())];
    return engine === "sqlite" ? [...texts, uuidBytes(uuid)] : texts;
  };
  if (uuids.length <= 10 * MOST_RANGES) {
    return `${left} in (${uuids.flatMap(spelled).map(bind).join(", ")})`;
  }

  const digits = uuids.map((uuid) => bind(uuid.replaceAll("-", "")));
  return `${uuidDigits(site)} in (${digits.join(", ")})`;
}

/** On SQLite and MySQL: in either case, with or without dashes, or as bytes. */
export const uuids: Comparer = {
  one(site, operator, value) {
    if (operator === "=") return uuidEquality(site, [value]);
    const { engine, field } = site;
    const uuid = readUuid(value as string);
    const isText = isForeign(engine, field)
      ? uuidStorage(engine, field) !== "bytes" &&
        !(engine === "mysql" && /^uuid/i.test(field.native?.mysql ?? ""))
      : uuid !== value;
    if (!isText) return plain.one(site, operator, value);
    return `${uuidDigits(site)} ${operator} ${site.bind(uuid.replaceAll("-", ""))}`;
  },
  many: uuidEquality,
};

function truth(site: Site, operator: Operator, value: unknown): string {
  const { engine, field, left } = site;
  // SQLite uses a partial index only for a condition that is written like its own.
  if (field.limitsIndex) return plain.one(site, operator, value);
  if (operator === "=" && field.leadsInIndex && !isForeign(engine, field)) {
    // The rest of an index is in order only for one value.
    if (engine === "mysql") return plain.one(site, operator, value);
    return `${left} = iif(${sampleSql(site)} in ('t', 'f'), ${value ? "'t', 1" : "'f', 0"})`;
  }
  const falsehoods = engine === "sqlite" ? "(0, 'f', 'false')" : "(0)";
  if (operator === "=") return `${left} ${value ? "not in" : "in"} ${falsehoods}`;
  return `(${left} not in ${falsehoods}) ${operator} ${Number(value)}`;
}

/** On SQLite and MySQL: any number but 0 is true, and so is "t". */
export const booleans: Comparer = {
  one: truth,
  many: (site, values) => either([...new Set(values)].map((value) => truth(site, "=", value))),
};

function rounded(site: Site, operator: Operator, value: unknown): string {
  const { field, left, bind } = site;
  const [number, scale] = [Number(value), field.scale!];
  // A double has no digits to spare here.
  if (Math.abs(number) * 10 ** scale >= 1e15 || scale > 15) return plain.one(site, operator, value);
  const edge = (sign: "<" | ">", side: number, isWanted: boolean) => {
    const halfway = Number((number + side * 10 ** -scale / 2).toFixed(scale + 1));
    const isReadAsValue = Number(readSqliteDecimal(halfway, field)) === number;
    return `${left} ${sign}${isReadAsValue === isWanted ? "=" : ""} ${bind(halfway)}`;
  };
  if (operator === "=") return `(${edge(">", -1, true)} and ${edge("<", 1, true)})`;
  const side = operator === ">" || operator === "<=" ? 1 : -1;
  return edge(operator[0] as "<" | ">", side, operator.length === 2);
}

/** SQLite holds a decimal to no scale, so a row may have more digits than are read. */
export const sqliteDecimals: Comparer = {
  one: rounded,
  many(site, values) {
    if (values.length <= MOST_RANGES) {
      return either(values.map((value) => rounded(site, "=", value)));
    }
    const { left, field: { scale } } = site;
    const read = `iif(typeof(${left}) = 'real', round(${left}, ${scale}), ${left})`;
    return plain.many({ ...site, left: read }, values);
  },
};
