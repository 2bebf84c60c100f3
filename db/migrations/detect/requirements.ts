import { enumTypes } from "../../schema/prerequisites.ts";
import { MigrationError } from "../error.ts";
import { same } from "../files/checksum.ts";
import { constraintWords, isSameType } from "../plan/describe.ts";
import { expressionsOf, quotes } from "../plan/expressions.ts";
import type { SchemaState } from "../plan/state.ts";
import { foreignKeysOf, type Table } from "../plan/table.ts";
import type { Comparison } from "./renames.ts";

export function requireTargets(target: SchemaState, models: readonly Table[]): void {
  for (const table of target.tables.values()) {
    for (const { references } of foreignKeysOf(table)) {
      if (references.managed === false) continue;
      const columns = target.tables.get(references.table)?.columns ?? [];
      if (references.columns.every((name) => columns.some((c) => c.name === name))) continue;
      const owner = models.find(({ name }) => name === references.table)?.app;
      throw new MigrationError(
        `Cannot make migrations: "${table.name}" refers to "${references.table}", ` +
          (owner
            ? `which needs migrations of both "${owner}" and "${table.app}". Include those apps`
            : "which no listed app exports from its models file for this database"),
      );
    }
  }
}

/** A key's type must change in one go with the columns that refer to it, or they cannot be linked. */
export function requireLinkedApps(target: SchemaState, { models, apps }: Comparison): void {
  const isLeftBehind = (table: Table, name: string) => {
    const typeIn = (other?: Table) => other?.columns.find((column) => column.name === name);
    const wanted = typeIn(models.find((model) => model.name === table.name));
    return !apps.includes(table.app) &&
      (!wanted || !isSameType(wanted, typeIn(table)!));
  };
  for (const table of target.tables.values()) {
    for (const { columns, references } of foreignKeysOf(table)) {
      if (references.managed === false) continue;
      const parent = target.table(references.table);
      if (!apps.includes(table.app) && !apps.includes(parent.app)) continue;
      for (const [at, name] of columns.entries()) {
        const key = target.column(parent.name, references.columns[at]!);
        if (isSameType(key, target.column(table.name, name))) continue;
        if (!isLeftBehind(table, name) && !isLeftBehind(parent, key.name)) continue;
        throw new MigrationError(
          `Cannot make migrations: "${table.name}.${name}" must change type along with ` +
            `"${parent.name}.${key.name}", which needs migrations of both "${parent.app}" and ` +
            `"${table.app}". Include those apps`,
        );
      }
    }
  }
}

/** The engines carry a rename into SQL, but the files would keep the old name and fail later. */
export function requireCurrentSql(old: Table, model: Table): void {
  const gone = old.columns.filter(({ name }) => !model.columns.some((kept) => kept.name === name));
  for (const part of [...model.constraints, ...model.columns]) {
    const stale = gone.find(({ name }) => expressionsOf(part).some((sql) => quotes(sql, name)));
    if (!stale) continue;
    const noun = "type" in part ? constraintWords[part.type] : "column";
    throw new MigrationError(
      `Cannot make migrations: the ${noun} ${part.name} uses "${stale.name}", ` +
        `which "${model.name}" no longer has`,
    );
  }
}

export function requireAgreedEnums(target: SchemaState): void {
  const seen = new Map<string, { members: readonly string[]; user: string }>();
  for (const table of target.tables.values()) {
    for (const column of table.columns) {
      const user = `"${table.name}.${column.name}"`;
      for (const [type, members] of enumTypes([column])) {
        const first = seen.get(type) ?? { members, user };
        seen.set(type, first);
        if (same(first.members, members)) continue;
        throw new MigrationError(
          `Cannot make migrations: ${first.user} and ${user} share the type ${type}, ` +
            "and differ in its members",
        );
      }
    }
  }
}
