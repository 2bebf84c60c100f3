import { shortenName } from "../../schema/names.ts";
import { same } from "../files/checksum.ts";
import type { MigrationConstraint } from "../format.ts";
import { closing, type Token, tokenize, unquote } from "../inspect/tokens.ts";
import { columnNameOf, splitColumnText, type TableText } from "./table-text.ts";

const engine = "sqlite";

/** Where a constraint is written: as an item of the table, or as a clause of that column. */
export interface Spot {
  text: string;
  column?: string;
  /** Its place among the items or the clauses. */
  at: number;
  /** Its place in an item that holds several, since SQLite needs no comma between them. */
  part?: number;
}

const types: Record<string, MigrationConstraint["type"]> = {
  primary: "primaryKey",
  unique: "unique",
  check: "check",
  foreign: "foreignKey",
  references: "foreignKey",
};

const plain = ({ text }: Token) => unquote(text, engine).toLowerCase();
const lower = (names: readonly string[]) => names.map((name) => name.toLowerCase());

function read({ text, column }: Spot) {
  const all = tokenize(text, engine);
  const isNamed = all[0]!.word === "constraint";
  const tokens = isNamed ? all.slice(2) : all;
  const open = tokens.findIndex(({ text }) => text === "(");
  const inside = open < 0 ? [] : tokens.slice(open + 1, closing(tokens, open));
  const target = tokens[tokens.findIndex(({ word }) => word === "references") + 1];
  return {
    name: isNamed ? shortenName(unquote(all[1]!.text, engine)).toLowerCase() : undefined,
    type: types[tokens[0]?.word ?? ""],
    columns: column === undefined
      ? inside.filter((_, at) => at === 0 || inside[at - 1]!.text === ",").map(plain)
      : lower([column]),
    condition: inside.map(plain),
    target: target && plain(target),
  };
}

export function splitConstraints(item: string): string[] {
  const tokens = tokenize(item, engine);
  const cuts = [0];
  for (let at = 1; at < tokens.length; at++) {
    const { word } = tokens[at]!;
    const opens = ["constraint", "primary", "unique", "check", "foreign"].includes(word);
    const { at: start, text } = tokens[at - 1]!;
    if (opens && tokens[at - 2]?.word !== "constraint") cuts.push(start + text.length);
    if (word === "(") at = closing(tokens, at);
  }
  return cuts.map((start, at) => item.slice(start, cuts[at + 1]));
}

function spotsIn({ items }: TableText): Spot[] {
  return items.flatMap((item, at) => {
    const column = columnNameOf(engine, item);
    if (column === undefined) {
      const parts = splitConstraints(item);
      return parts.map((text, part): Spot => parts.length > 1 ? { text, at, part } : { text, at });
    }
    return splitColumnText(engine, item).clauses.map(({ text }, at) => ({ text, column, at }));
  });
}

/** Finds a constraint by its name, or since SQLite asks for none, by what it says. */
export function findConstraint(table: TableText, wanted: MigrationConstraint): Spot | undefined {
  const candidates = spotsIn(table).map((spot) => ({ spot, ...read(spot) }))
    .filter(({ type }) => type === wanted.type);
  const alike = candidates.filter(({ columns, condition, target }) =>
    wanted.type === "check"
      ? same(condition, tokenize(wanted.sql, engine).map(plain))
      : same(columns, lower(wanted.columns)) &&
        (wanted.type !== "foreignKey" || target === wanted.references.table.toLowerCase())
  );
  const isNamed = ({ name }: { name?: string }) => name === wanted.name.toLowerCase();
  return (alike.find(isNamed) ?? candidates.find(isNamed) ?? alike.find(({ name }) => !name) ??
    alike[0])?.spot;
}
