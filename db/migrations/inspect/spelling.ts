import { stringLiteral } from "../../schema/literals.ts";
import type { Engine } from "../../schema/table.ts";
import { unquote } from "./tokens.ts";

type Rewrite = [pattern: RegExp, replacement: string];

const standard: Rewrite[] = [
  [/^(character varying|nvarchar)\b/, "varchar"],
  [/^(character|nchar)\b/, "char"],
  [/^(char|bit|binary)(?=$|\[)/, "$1(1)"],
  [/^(decimal|dec)\b/, "numeric"],
  [/^numeric\((\d+)\)/, "numeric($1,0)"],
  [/^numeric\(/, "decimal("],
];

const synonyms: Record<Engine, Rewrite[]> = {
  sqlite: [],
  postgres: [
    [/^(public|pg_catalog)\./, ""],
    ...standard,
    [/^bpchar\(/, "char("],
    [/^(int2|smallserial)\b/, "smallint"],
    [/^(int4?|serial)\b/, "integer"],
    [/^(int8|bigserial)\b/, "bigint"],
    [/^bool\b/, "boolean"],
    [/^float4\b/, "real"],
    [/^float8?\b/, "double precision"],
    [/^bit varying\b/, "varbit"],
    [/^(time|timestamp)(\(\d\))? with time zone/, "$1tz$2"],
    [/ without time zone/, ""],
    [/(\[\d*\])+$/, "[]"],
  ],
  mysql: [
    ...standard,
    [/^numeric\b/, "decimal(10,0)"],
    [/^integer\b/, "int"],
    [/^bool(ean)?$/, "tinyint(1)"],
    [/^(double precision|real)\b/, "double"],
    [/^(time|datetime|timestamp)\(0\)/, "$1"],
    // The display widths that MariaDB reports for a type that was given none.
    [/^(tinyint\(4|smallint\(6|mediumint\(9|int\(11|bigint\(20|year\(4)\)(?! unsigned)/, "$1<"],
    [/^(tinyint\(3|smallint\(5|mediumint\(8|int\(10|bigint\(20)\)(?= unsigned)/, "$1<"],
    [/\(\d+</, ""],
  ],
};

/** One spelling for each type, which is that of `columnType` where Crax uses the type. */
export function respell(engine: Engine, type: string): string {
  const tidy = type.trim().replace(
    /('(?:[^'\\]|''|\\.)*')|("[^"]*")|[^'"]+/gs,
    (words, string, name) =>
      string ? stringLiteral(engine, unquote(string, engine)) : name ??
        words.toLowerCase().replace(/\s+/g, " ").replace(/ ?([(,]) ?| (?=[)[])/g, "$1"),
  );
  return synonyms[engine].reduce((text, [from, to]) => text.replace(from, to), tidy);
}

/** MySQL's catalogue shows the characters beyond U+FFFF in a default or enum as question marks. */
export function asCatalogued(engine: Engine, text: string): string {
  return engine === "mysql" ? text.replace(/[?\u{10000}-\u{10ffff}]+/gu, "?") : text;
}

export function isSameType(engine: Engine, [a, b]: [string, string]): boolean {
  // MySQL 8 reports no display widths, and a name may be quoted needlessly.
  const plain = (type: string) =>
    asCatalogued(engine, respell(engine, type)).replace(/^(?!tinyint\(1\))(\w*int)\(\d+\)/, "$1")
      .replace(/"([a-z_]\w*)"/g, "$1");
  return plain(a) === plain(b);
}
