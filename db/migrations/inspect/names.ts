import { constraintName } from "../../schema/names.ts";
import type { Engine } from "../../schema/table.ts";
import type { MigrationConstraint } from "../format.ts";
import type { Table } from "../plan/table.ts";
import { isUsableName } from "./sayable.ts";
import { tokenize, unquote } from "./tokens.ts";

const wordsOf = (name: string) => name.normalize("NFC").match(/[\p{L}\p{Nd}]+/gu) ?? [];

function numbered(name: string, isTaken: (name: string) => boolean): string {
  let free = name;
  for (let number = 2; isTaken(free); number++) free = `${name}_${number}`;
  return free;
}

/** A different identifier for each table. */
export function modelNames(tables: readonly string[]): Map<string, string> {
  // The generated file uses these globals.
  const taken = new Set(["Date", "Uint8Array"]);
  return new Map(tables.map((table) => {
    let model = wordsOf(table).map((word) => word.replace(/^./u, (c) => c.toUpperCase())).join("");
    if (!/^\p{L}/u.test(model)) model = `Table${model}`;
    while (taken.has(model)) model += "Table";
    taken.add(model);
    return [table, model];
  }));
}

/** The field for each column: the column's own name wherever a model allows that. */
export function fieldNames({ columns }: Table): Map<string, string> {
  const taken = new Set<string>();
  const fields = new Map<string, string>();
  const give = (column: string, field: string) => {
    taken.add(field.toLowerCase());
    fields.set(column, field);
  };
  for (const { name } of columns) {
    // A field named as a member of every object would be found in rows that do not give it.
    const isFree = !taken.has(name.toLowerCase()) && !(name in Object.prototype);
    if (isFree && isUsableName(name)) give(name, name);
  }
  for (const { name } of columns.filter(({ name }) => !fields.has(name))) {
    const letters = [...wordsOf(name).join("_") || "column"];
    while (!isUsableName(`${letters.join("")}_999`)) letters.pop();
    const isTaken = (field: string) => taken.has(field.toLowerCase()) || field in Object.prototype;
    give(name, numbered(letters.join(""), isTaken));
  }
  return fields;
}

const suffixes = { primaryKey: "pkey", unique: "key", index: "idx", foreignKey: "fkey" } as const;

/** The name that a model gives to a key or index that names none. */
export function generatedName(
  table: string,
  key: Exclude<MigrationConstraint, { type: "check" }>,
): string {
  return constraintName(table, key.type === "primaryKey" ? [] : key.columns, suffixes[key.type]);
}

/** The table's constraints, with a name for each that has none in the database. */
export function withNames(engine: Engine, table: Table): MigrationConstraint[] {
  const taken = new Set(table.constraints.map(({ name }) => name));
  return table.constraints.map((key) => {
    if (key.name) return key;
    const subject = (sql: string) =>
      tokenize(sql, engine).map(({ text }) => unquote(text, engine))
        .filter((word) => table.columns.some(({ name }) => name === word)).slice(0, 1);
    const wanted = key.type === "check"
      ? constraintName(table.name, subject(key.sql), "check")
      : generatedName(table.name, key);
    const name = numbered(wanted, (name) => taken.has(name));
    taken.add(name);
    return { ...key, name };
  });
}
