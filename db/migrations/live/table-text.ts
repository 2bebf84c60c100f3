import { SQLITE_TYPE_CHECK } from "../../schema/column-definition.ts";
import { closing, type Token, tokenize, unquote } from "../inspect/tokens.ts";
import type { Clauses } from "./clauses.ts";

// SQLite and MySQL change a column only by taking its whole definition anew. So the engine's own
// text is cut into pieces, each with the space before it, and all but the changed ones go back.

type TextEngine = "sqlite" | "mysql";

/** A CREATE TABLE statement: `head + items.join() + tail`. */
export interface TableText {
  head: string;
  /** Its columns, then its constraints. */
  items: string[];
  tail: string;
}

export interface Clause {
  key: keyof Clauses | "primaryKey" | "unique" | "check" | "foreignKey" | "storage" | "other";
  text: string;
}

export interface ColumnText {
  name: string;
  clauses: Clause[];
  /** Space and comments after the last clause. */
  rest: string;
}

const endOf = (token: Token) => token.at + token.text.length;

export function splitTableText(engine: TextEngine, sql: string): TableText {
  const tokens = tokenize(sql, engine);
  const open = tokens.findIndex(({ text }) => text === "(");
  const close = closing(tokens, open);
  const items = [];
  let start = endOf(tokens[open]!);
  for (let at = open + 1; at < close; at++) {
    if (tokens[at]!.text === "(") at = closing(tokens, at);
    if (tokens[at]!.text !== ",") continue;
    items.push(sql.slice(start, tokens[at]!.at));
    start = endOf(tokens[at]!);
  }
  const end = endOf(tokens[close - 1]!);
  items.push(sql.slice(start, end));
  return { head: sql.slice(0, endOf(tokens[open]!)), items, tail: sql.slice(end) };
}

export function joinTableText({ head, items, tail }: TableText): string {
  return head + items.join() + tail;
}

/** The column that an item defines, or undefined for a constraint. */
export function columnNameOf(engine: TextEngine, item: string): string | undefined {
  const { text, word } = tokenize(item, engine)[0]!;
  const isColumn = engine === "mysql"
    ? text[0] === "`"
    : !["constraint", "primary", "unique", "check", "foreign"].includes(word);
  return isColumn ? unquote(text, engine) : undefined;
}

export function findColumn(engine: TextEngine, { items }: TableText, name: string): number {
  return items.findIndex((item) =>
    columnNameOf(engine, item)?.toLowerCase() === name.toLowerCase()
  );
}

const shared = {
  not: "required",
  null: "required",
  default: "default",
  collate: "collation",
  generated: "generated",
  as: "generated",
  primary: "primaryKey",
  unique: "unique",
  check: "check",
  references: "foreignKey",
} as const;

const openers: Record<TextEngine, Map<string, Clause["key"]>> = {
  sqlite: new Map(Object.entries(shared)),
  mysql: new Map(Object.entries(
    {
      ...shared,
      character: "collation",
      on: "update",
      auto_increment: "numbering",
      comment: "other",
      invisible: "other",
      with: "other",
      without: "other",
    } as const,
  )),
};

/** After these, a keyword is a part of the same clause, as in `on delete set null`. */
const continuers = ["not", "default", "set", "always", "collate", "references"];

function keyAt(engine: TextEngine, tokens: Token[], at: number): Clause["key"] | undefined {
  const word = (offset: number) => tokens[at + offset]?.word ?? "";
  const isAction = word(-1) === "default" && word(-2) === "set";
  if (at > 1 && continuers.includes(word(-1)) && !isAction) return undefined;
  if (word(0) === "constraint") {
    const isTypeCheck = unquote(word(1), engine) === SQLITE_TYPE_CHECK;
    return isTypeCheck ? "typeCheck" : openers[engine].get(word(2)) ?? "other";
  }
  if (word(-2) === "constraint" || word(0) === "not" && word(1) !== "null") return undefined;
  if (engine === "mysql" && word(0) === "/" && word(1) === "*") {
    return word(2) === "m" ? "storage" : "other";
  }
  // MariaDB's JSON is long text with this check.
  if (engine === "mysql" && word(0) === "check" && word(2) === "json_valid" && word(6) === ")") {
    return "typeCheck";
  }
  return openers[engine].get(word(0));
}

export function splitColumnText(engine: TextEngine, item: string): ColumnText {
  const tokens = tokenize(item, engine);
  const clauses: Clause[] = [];
  for (let at = 1; at < tokens.length; at++) {
    const key = keyAt(engine, tokens, at) ?? (at === 1 ? "type" : undefined);
    if (key && (key !== clauses.at(-1)?.key || key !== "collation" && key !== "storage")) {
      const isComment = key === "other" && clauses.at(-1)?.text.match(/\/\*(?![^]*\*\/)/);
      if (!isComment) clauses.push({ key, text: "" });
    }
    const start = endOf(tokens[at - 1]!);
    if (tokens[at]!.text === "(") at = closing(tokens, at);
    clauses.at(-1)!.text += item.slice(start, endOf(tokens[at]!));
  }
  return {
    name: item.slice(0, endOf(tokens[0]!)),
    clauses,
    rest: item.slice(endOf(tokens.at(-1)!)),
  };
}

export function joinColumnText({ name, clauses, rest }: ColumnText): string {
  return name + clauses.map(({ text }) => text).join("") + rest;
}

export function clausesOf({ clauses }: ColumnText): Clauses {
  return Object.fromEntries(clauses.map(({ key, text }) => [key, text.trim()]));
}

const order = "type storage collation generated required default update numbering other typeCheck"
  .split(" ");

/** Replaces, adds, and for "" removes clauses. */
export function withClauses(column: ColumnText, changes: Clauses): ColumnText {
  const clauses = [...column.clauses];
  for (const [key, text] of Object.entries(changes) as [keyof Clauses, string][]) {
    const at = clauses.findIndex((clause) => clause.key === key);
    const old = clauses[at]?.text;
    const space = old?.match(/^\s+/)?.[0] ?? " ";
    const added = text ? [{ key, text: space + text }] : [];
    const place = clauses.findLastIndex((clause) =>
      order.slice(0, order.indexOf(key)).includes(clause.key)
    );
    if (at >= 0) clauses.splice(at, 1, ...added);
    else clauses.splice(place + 1, 0, ...added);
  }
  return { ...column, clauses };
}

/** The original itself where it says the same, since its order and spacing may differ. */
export function preferOriginal(edited: ColumnText, original: ColumnText | undefined): ColumnText {
  const sorted = ({ clauses }: ColumnText) => String(clauses.map(({ text }) => text.trim()).sort());
  return original && sorted(original) === sorted(edited) ? original : edited;
}
