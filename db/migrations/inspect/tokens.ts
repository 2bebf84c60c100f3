import type { CheckSchema, Engine } from "../../schema/table.ts";

export interface Token {
  text: string;
  /** Lower case, to compare with keywords. Quoted names keep their quotes. */
  word: string;
  at: number;
}

const NAMES = /"(?:[^"]|"")*"|`(?:[^`]|``)*`/.source;
const REST = /[\p{L}\p{N}_$]+|\S/u.source;
const patterns = {
  sqlite: `--.*|/\\*[^]*?\\*/|'(?:[^']|'')*'|\\[[^\\]]*\\]|${NAMES}|${REST}`,
  postgres: `'(?:[^']|'')*'|${NAMES}|${REST}`,
  mysql: `'(?:[^'\\\\]|''|\\\\[^])*'|${NAMES}|${REST}`,
};

export function tokenize(sql: string, engine: Engine): Token[] {
  return [...sql.matchAll(new RegExp(patterns[engine], "gu"))]
    .filter(([text]) => !text.startsWith("--") && !text.startsWith("/*"))
    .map(({ 0: text, index }) => ({ text, word: text.toLowerCase(), at: index }));
}

const escapes: Record<string, string> = { 0: "\0", n: "\n", r: "\r", t: "\t", b: "\b", Z: "\x1a" };

/** The content of a quoted name or string. */
export function unquote(text: string, engine: Engine): string {
  const mark = text[0]!;
  if (mark === "[") return text.slice(1, -1);
  if (!"'\"`".includes(mark)) return text;
  if (engine !== "mysql" || mark !== "'") return text.slice(1, -1).replaceAll(mark + mark, mark);
  return text.slice(1, -1).replace(/''|\\([^])/g, (_, next) => next ? escapes[next] ?? next : "'");
}

/** The index of the bracket that closes the one at `open`. */
export function closing(tokens: readonly Token[], open: number): number {
  let depth = 0;
  for (let at = open; at < tokens.length; at++) {
    if (tokens[at]!.text === "(") depth++;
    if (tokens[at]!.text === ")" && --depth === 0) return at;
  }
  return tokens.length - 1;
}

/** The name given to the constraint whose keyword is at `at`, or "". */
export function nameBefore(tokens: readonly Token[], at: number): string {
  return tokens[at - 2]?.word === "constraint" ? unquote(tokens[at - 1]!.text, "sqlite") : "";
}

/** The checks in a CREATE TABLE statement. */
export function checksIn(sql: string, engine: Engine): CheckSchema[] {
  const tokens = tokenize(sql, engine);
  return tokens.flatMap(({ word }, at) => {
    if (word !== "check" || tokens[at + 1]?.text !== "(") return [];
    return [{ name: nameBefore(tokens, at), sql: textAt(sql, [tokens, at + 1]) }];
  });
}

/** The comma-separated items between the bracket at `open` and its partner. */
export function itemsAt(tokens: readonly Token[], open: number): Token[][] {
  const items: Token[][] = [[]];
  for (let at = open + 1, end = closing(tokens, open); at < end; at++) {
    const last = tokens[at]!.text === "(" ? closing(tokens, at) : at;
    if (tokens[at]!.text === ",") items.push([]);
    else items.at(-1)!.push(...tokens.slice(at, last + 1));
    at = last;
  }
  return items;
}

/** The part of `sql` from the first of these tokens to the last. */
export function textOf(sql: string, tokens: readonly Token[]): string {
  const last = tokens.at(-1);
  return last ? sql.slice(tokens[0]!.at, last.at + last.text.length) : "";
}

/** The text between the bracket at `open` and its partner. */
export function textAt(sql: string, [tokens, open]: [readonly Token[], number]): string {
  return textOf(sql, tokens.slice(open + 1, closing(tokens, open)));
}

/** MySQL's SQL with its names in double quotes, as models write them. */
export function withDoubleQuotes(sql: string): string {
  return sql.replace(
    /'(?:[^'\\]|\\.)*'|`((?:[^`"]|``)*)`/gs,
    (token, name?: string) => name === undefined ? token : `"${name.replaceAll("``", "`")}"`,
  );
}

/** The contents of the string literals in some SQL. */
export function stringsIn(sql: string, engine: Engine): string[] {
  return tokenize(sql, engine).filter(({ text }) => text[0] === "'")
    .map(({ text }) => unquote(text, engine));
}
