import { columnDefinition } from "../../schema/column-definition.ts";
import { createIndexSql } from "../../schema/create-table.ts";
import { quoteName, shortenName } from "../../schema/names.ts";
import { MigrationError } from "../error.ts";
import { same } from "../files/checksum.ts";
import type { MigrationConstraint } from "../format.ts";
import { columnSubject, constraintSubject } from "../live/originals.ts";
import { keepSpellings, respellSql } from "../live/sqlite-rename.ts";
import {
  objectsOf,
  type SqliteOriginal,
  SqliteTable,
  withNameReplaced,
} from "../live/sqlite-table.ts";
import type { Place } from "../plan/trail.ts";
import { addColumnGuards } from "./column-change.ts";
import { enumClauses } from "./constraints.ts";
import { Rebuild } from "./sqlite-rebuild.ts";
import { joinSql, type Statement } from "./step.ts";
import type { TableChange } from "./table-change.ts";

const engine = "sqlite";
const quote = (name: string) => quoteName(engine, name);

function createIndex({ operation: { table } }: TableChange, index: MigrationConstraint) {
  if (index.type !== "index") return undefined;
  const fit: Statement["fit"] = ({ originals }) =>
    originals.recall<SqliteOriginal>(constraintSubject(table, index))?.text;
  return [{ action: createIndexSql(engine, table, index), fit }];
}

/** Drops an index, and if it has a new name makes it again, since SQLite cannot rename one. */
function removeIndex({ before, after }: TableChange, { name, to }: { name: string; to?: string }) {
  const old = before.constraints.find((key) => key.name === name)!;
  const next = after.constraints.find((key) => key.name === to);
  if (old.type !== "index") return undefined;
  const fit: Statement["fit"] = async (live) => {
    const found = (await objectsOf(live, before.name))
      .find((object) => object.type === "index" && shortenName(object.name) === name);
    if (!found) return undefined;
    live.originals.keep(constraintSubject(before.name, old), { text: found.sql, isIndex: true });
    const drop = `drop index ${quote(found.name)}`;
    if (!next) return drop;
    const original = live.originals.recall<SqliteOriginal>(constraintSubject(before.name, next));
    return joinSql([drop, original?.text ?? withNameReplaced(found.sql, { name, to: next.name })]);
  };
  const create = next?.type === "index" ? [createIndexSql(engine, before.name, next)] : [];
  return [{ action: joinSql([`drop index ${quote(name)}`, ...create]), fit }];
}

function rename(action: string, places: Record<"old" | "now", Place>): Statement[] {
  return [
    { action, fit: (live) => keepSpellings(live, places.old) },
    { action: "", fit: async (live) => joinSql(await respellSql(live, places)) },
  ];
}

/** The statements for a change that SQLite can make in place; undefined if it needs a rebuild. */
export function sqliteInPlace(change: TableChange): Statement[] | undefined {
  const { operation, before } = change;
  const alter = `alter table ${quote(operation.table)}`;
  switch (operation.op) {
    // Only SQLite's own renames carry the new name into views, triggers and other tables.
    case "renameTable": {
      const { table, to } = operation;
      if (to.includes(".")) throw new MigrationError("SQLite has no schemas");
      return rename(`${alter} rename to ${quote(to)}`, { old: { table }, now: { table: to } });
    }
    case "renameColumn": {
      const { table, name, to } = operation;
      const places = { old: { table, column: name }, now: { table, column: to } };
      return rename(`${alter} rename ${quote(name)} to ${quote(to)}`, places);
    }
    case "addColumn": {
      const { column, fill } = operation;
      const isConstant = column.default ? "value" in column.default : column.nullable;
      if (fill || !isConstant || column.kind === "enum") return undefined;
      if (column.defaultSql || column.generated || column.storedAs) return undefined;
      const action = `${alter} add column ${columnDefinition(engine, column)}`;
      // A column that comes back gets its old place, which takes a rebuild.
      const fit: Statement["fit"] = async (live) => {
        if (!live.originals.recall(columnSubject(before.name, column))) {
          const [table] = await objectsOf(live, before.name);
          return table &&
            `${alter} add column ${new SqliteTable([table], live.originals).define(column)}`;
        }
        const rebuild = new Rebuild(before);
        rebuild.absorb(change);
        return rebuild.fit(live);
      };
      return [{ action, fit, guards: addColumnGuards(engine, operation) }];
    }
    case "addConstraint":
      return createIndex(change, operation.constraint);
    case "dropConstraint":
    case "renameConstraint":
      return removeIndex(change, operation);
  }
}

/** A rename leaves the checks of enum columns under their old names. */
export function leavesStaleChecks(change: TableChange): boolean {
  return !same(enumClauses(engine, change), { drop: [], add: [] });
}
