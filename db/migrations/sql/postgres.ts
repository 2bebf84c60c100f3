import { columnClauses, columnDefinition } from "../../schema/column-definition.ts";
import { createIndexSql } from "../../schema/create-table.ts";
import { stringLiteral } from "../../schema/literals.ts";
import { quoteName, quoteTable, splitTable } from "../../schema/names.ts";
import { doBlock, leftoversSql, prerequisitesSql } from "../../schema/prerequisites.ts";
import type { MigrationConstraint, MigrationOperation, Operation } from "../format.ts";
import { columnSubject, constraintSubject, type Live } from "../live/originals.ts";
import {
  columnCommentSql,
  definitionOf,
  type PostgresColumn,
  readColumn,
  relation,
  usesColumn,
  withoutOwnSequence,
} from "../live/postgres-column.ts";
import { type PostgresKey, readKeys, recreateSql } from "../live/postgres-keys.ts";
import { addColumnGuards } from "./column-change.ts";
import { addClause, alterTable, enumClauses } from "./constraints.ts";
import { alterColumn } from "./postgres-column.ts";
import { joinSql, type Statement } from "./step.ts";
import type { TableChange } from "./table-change.ts";

const engine = "postgres";
const quote = (name: string) => quoteName(engine, name);
const alter = (table: string, clause: string) =>
  `alter table ${quoteTable(engine, table)} ${clause}`;

/** With the keys that no description has, and that went with it. */
type DroppedColumn = PostgresColumn & { keys?: string[] };

function renameTable({ table, to }: Operation<"renameTable">): string {
  const [old, wanted] = [splitTable(table), splitTable(to)];
  const renamed = [old.schema, wanted.table].filter((part) => part !== undefined).join(".");
  const move = wanted.schema === undefined
    ? doBlock(
      `execute ${
        stringLiteral(engine, alter(renamed, "set schema "))
      } || quote_ident(current_schema());`,
    )
    : alter(renamed, `set schema ${quote(wanted.schema)}`);
  return joinSql([
    ...old.table === wanted.table ? [] : [alter(table, `rename to ${quote(wanted.table)}`)],
    ...old.schema === wanted.schema ? [] : [
      ...prerequisitesSql(engine, { name: to, columns: [] }),
      move,
      ...leftoversSql(engine, { name: table, columns: [] }),
    ],
  ]);
}

function addColumn(operation: Operation<"addColumn">): Statement {
  const { table, column, fill } = operation;
  const filled = fill ? { ...column, default: fill, defaultSql: undefined } : column;
  const add = (definition: string, fallback: string | undefined) => [
    alter(table, `add column ${definition}`),
    ...fill
      ? [
        alter(
          table,
          `alter ${quote(column.name)} ${fallback ? `set ${fallback}` : "drop default"}`,
        ),
      ]
      : [],
  ];
  return {
    action: joinSql([
      ...prerequisitesSql(engine, { columns: [column] }),
      ...add(columnDefinition(engine, filled), columnClauses(engine, column).default),
    ]),
    guards: addColumnGuards(engine, operation),
    fit({ originals }) {
      const old = originals.recall<DroppedColumn>(columnSubject(table, column));
      const once = fill && { default: columnClauses(engine, filled).default };
      return old && joinSql([
        ...prerequisitesSql(engine, { columns: [withoutOwnSequence(column, old)] }),
        ...add(definitionOf({ ...old, ...once }), old.default),
        ...columnCommentSql(table, old),
        ...old.keys ?? [],
      ]);
    },
  };
}

function dropColumn({ table, name }: Operation<"dropColumn">, { before }: TableChange): Statement {
  const column = before.columns.find((column) => column.name === name)!;
  return {
    action: joinSql([
      alter(table, `drop column ${quote(name)}`),
      ...leftoversSql(engine, { columns: [column] }),
    ]),
    async fit(live) {
      const keys = (await readKeys(live, { uses: usesColumn(table, name) }))
        .filter(({ width }) => width === 1).flatMap(recreateSql);
      live.originals.keep(columnSubject(table, column), {
        ...await readColumn(live, [table, name]),
        keys,
      });
      return undefined;
    },
  };
}

function addConstraint(constraint: MigrationConstraint, { after: table }: TableChange): Statement {
  const action = constraint.type === "index"
    ? createIndexSql(engine, table.name, constraint)
    : alter(table.name, addClause(engine, { table, constraint }));
  return {
    action,
    async fit(live) {
      const subject = constraintSubject(table.name, constraint);
      const parts = await readKeys(live, { partitionsOf: relation(table.name) });
      if (parts.length > 0) live.originals.keep(["partitions", ...subject], parts);
      const old = live.originals.recall<PostgresKey>(subject);
      return old && joinSql(recreateSql(old));
    },
  };
}

/** Drops a constraint, or gives it the name `to`. One described as unique may really be an index. */
function removeConstraint(
  { name, to }: { name: string; to?: string },
  { before }: TableChange,
): Statement {
  const constraint = before.constraints.find((other) => other.name === name)!;
  const { schema } = splitTable(before.name);
  const index = (schema === undefined ? "" : `${quote(schema)}.`) + quote(name);
  const sql = (isIndex: boolean) =>
    to === undefined
      ? isIndex ? `drop index ${index}` : alter(before.name, `drop constraint ${quote(name)}`)
      : isIndex
      ? `alter index ${index} rename to ${quote(to)}`
      : alter(before.name, `rename constraint ${quote(name)} to ${quote(to)}`);
  async function fit(live: Live): Promise<string | undefined> {
    const keys = await readKeys(live, { table: relation(before.name) });
    const found = keys.find((key) => key.name === name);
    if (!found || to !== undefined) return found && sql(found.isIndex);
    const subject = constraintSubject(before.name, constraint);
    live.originals.keep(subject, found);
    // The server attaches partitions' own keys to a new one that is alike, and drops them with it.
    const own = live.originals.recall<PostgresKey[]>(["partitions", ...subject]) ?? [];
    const free = own.length > 0
      ? await readKeys(live, { partitionsOf: relation(before.name) })
      : [];
    const attached = own.filter(({ drop }) => !free.some((key) => key.drop === drop));
    return joinSql([sql(found.isIndex), ...attached.flatMap(recreateSql)]);
  }
  return { action: sql(constraint.type === "index"), fit };
}

function statementsFor(change: TableChange, migration: readonly MigrationOperation[]): Statement[] {
  const { operation, before } = change;
  switch (operation.op) {
    case "renameTable":
      return [{ action: renameTable(operation) }];
    case "addColumn":
      return [addColumn(operation)];
    case "dropColumn":
      return [dropColumn(operation, change)];
    case "renameColumn": {
      const { table, name, to } = operation;
      return [{ action: alter(table, `rename column ${quote(name)} to ${quote(to)}`) }];
    }
    case "alterColumn": {
      const from = before.columns.find(({ name }) => name === operation.column.name)!;
      return alterColumn({ operation, from }, migration);
    }
    case "addConstraint":
      return [addConstraint(operation.constraint, change)];
    case "dropConstraint":
    case "renameConstraint":
      return [removeConstraint(operation, change)];
  }
}

/** `migration` is all the operations that share a transaction with this one. */
export function postgresStatements(
  change: TableChange,
  migration: readonly MigrationOperation[],
): Statement[] {
  const { drop, add } = enumClauses(engine, change);
  return [
    ...alterTable(engine, { table: change.before.name, clauses: drop }),
    ...statementsFor(change, migration),
    ...alterTable(engine, { table: change.after.name, clauses: add }),
  ];
}
