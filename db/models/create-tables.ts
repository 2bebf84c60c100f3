import { assertKeepsBoundaries } from "../connections/boundaries.ts";
import { currentTarget } from "../connections/scope.ts";
import { transaction } from "../connections/transaction.ts";
import type { AnyModel } from "../definitions/types.ts";
import { createTablesSql } from "../schema/create-table.ts";
import { forServer } from "../schema/old-mysql.ts";
import { withLinkModels } from "./link-model.ts";

const listTables = {
  sqlite: "select name, 'main' as home, 1 as is_own from sqlite_master where type = 'table'",
  postgres: "select tablename as name, schemaname as home, " +
    "schemaname = current_schema() as is_own from pg_tables",
  mysql: "select table_name as name, table_schema as home, " +
    "table_schema = database() as is_own from information_schema.tables",
};

/**
 * Creates the models' tables, in any order, for tests and quick starts. It skips abstract and
 * unmanaged models, and leaves a table that exists as it is: changing one is the work of migrations.
 */
export async function createTables(models: readonly AnyModel[]): Promise<void> {
  const concrete = [...new Set(models.flatMap(withLinkModels))].filter((model) => !model.abstract);
  for (const database of new Set(concrete.map((model) => model.database))) {
    const tables = concrete.filter((model) => model.database === database).map((
      model,
    ) => model.metadata).filter(({ managed }) => managed !== false);
    const create = async () => {
      const target = currentTarget(database);
      const select = async (sql: string) => (await target.run({ sql, parameters: [] })).rows;
      const rows = await select(listTables[target.engine]);
      const existing = rows.flatMap(({ name, home, is_own }) =>
        Number(is_own) ? [name, `${home}.${name}`] : [`${home}.${name}`]
      );
      const missing = tables.filter(({ name }) => !existing.includes(name));
      for (const sql of createTablesSql(target.engine, missing)) {
        assertKeepsBoundaries(target, sql);
        await select(await forServer(target.engine, { sql, select }));
      }
    };
    // On MySQL each of these statements commits.
    await (currentTarget(database).engine === "mysql"
      ? create()
      : transaction(create, { database }));
  }
}
