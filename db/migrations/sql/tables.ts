import { createIndexSql, createTableSql, foreignKeyDefinition } from "../../schema/create-table.ts";
import { stringLiteral } from "../../schema/literals.ts";
import { quoteName, quoteTable, splitTable } from "../../schema/names.ts";
import { leftoversSql, prerequisitesSql } from "../../schema/prerequisites.ts";
import type { Engine } from "../../schema/table.ts";
import { MysqlTable } from "../live/mysql-table.ts";
import { type Live, tableSubject } from "../live/originals.ts";
import {
  columnCommentSql,
  definitionOf,
  readColumns,
  relation,
  withoutOwnSequence,
} from "../live/postgres-column.ts";
import { readKeys, recreateSql, trimmingsOf } from "../live/postgres-keys.ts";
import { objectsOf } from "../live/sqlite-table.ts";
import { foreignKeysOf, type Table, toSchema } from "../plan/table.ts";
import { alterTable } from "./constraints.ts";
import { fitted } from "./mysql.ts";
import { joinSql, type Statement } from "./step.ts";

async function postgresOriginal(live: Live, table: Table): Promise<string[]> {
  const engine = "postgres";
  const name = quoteTable(engine, table.name);
  const columns = await readColumns(live, table.name);
  const keys = await readKeys(live, { table: relation(table.name) });
  return [
    ...prerequisitesSql(engine, {
      name: table.name,
      columns: table.columns.map((column) =>
        withoutOwnSequence(column, columns.find(({ name }) => name === column.name))
      ),
    }),
    `create table ${name} (${columns.map(definitionOf).join(", ")})`,
    ...columns.flatMap((column) => columnCommentSql(table.name, column)),
    ...keys.flatMap(recreateSql),
    ...await trimmingsOf(live, relation(table.name)),
  ];
}

async function mysqlOriginal(live: Live, table: Table): Promise<string[]> {
  const { schema, table: name } = splitTable(table.name);
  const home = schema === undefined ? "database()" : stringLiteral("mysql", schema);
  const triggers = await live.select(
    "select trigger_schema as home, trigger_name as name, action_timing as timing, " +
      "event_manipulation as event, action_statement as body from information_schema.triggers " +
      `where trigger_schema = ${home} and event_object_table = ${stringLiteral("mysql", name)} ` +
      "order by action_order",
  );
  const prefix = schema === undefined ? "" : `${quoteName("mysql", schema)}.`;
  return [
    (await MysqlTable.read(live, table)).sql,
    ...triggers.map(({ name, timing, event, body }) =>
      `create trigger ${prefix}${quoteName("mysql", name!)} ${timing} ${event} ` +
      `on ${quoteTable("mysql", table.name)} for each row ${body}`
    ),
  ];
}

/** The statements that would make a table again as the database has it. */
const originalOf = {
  postgres: postgresOriginal,
  mysql: mysqlOriginal,
  sqlite: async (live: Live, { name }: Table) =>
    (await objectsOf(live, name)).map(({ sql }) => sql),
};

export function dropTable(engine: Engine, table: Table): Statement {
  const name = stringLiteral(engine, table.name);
  // SQLite migrates with foreign keys off, so it would drop a table that others still need.
  const referred = {
    query: `select 1 from sqlite_master as m, pragma_foreign_key_list(m.name) as k ` +
      `where m.type = 'table' and m.name <> ${name} and k."table" = ${name} collate nocase`,
    problem: `another table has a foreign key to "${table.name}"`,
  };
  return {
    action: joinSql([
      `drop table ${quoteTable(engine, table.name)}`,
      ...leftoversSql(engine, table),
    ]),
    defines: table.name,
    guards: engine === "sqlite" ? [referred] : [],
    async fit(live) {
      live.originals.keep(tableSubject(table), await originalOf[engine](live, table));
      return undefined;
    },
  };
}

function foreignKeyStatements(engine: Engine, table: Table): Statement[] {
  const keys = engine === "sqlite" ? [] : foreignKeysOf(table);
  const clauses = keys.map((key) => `add ${foreignKeyDefinition(engine, key, table.name)}`);
  if (engine !== "mysql" || keys.length === 0) {
    return alterTable(engine, { table: table.name, clauses });
  }
  const targets = keys.map(({ references }) => references.table);
  return [
    fitted(table, (t) => keys.flatMap((key, at) => t.add(key, clauses[at]!)), {
      targets,
    }),
  ];
}

export function createTable(engine: Engine, table: Table): Statement[] {
  const schema = toSchema(table);
  const statements = [
    joinSql([...prerequisitesSql(engine, table), createTableSql(engine, schema)]),
    ...schema.indexes.map((index) => createIndexSql(engine, table.name, index)),
  ].map((action): Statement => ({ action, defines: table.name }));
  // A table that comes back has all of its parts from the first step.
  return [...statements, ...foreignKeyStatements(engine, table)].map((statement, at) => ({
    ...statement,
    fit(live) {
      const original = live.originals.recall<string[]>(tableSubject(table));
      return original ? joinSql(at === 0 ? original : []) : statement.fit?.(live);
    },
  }));
}
