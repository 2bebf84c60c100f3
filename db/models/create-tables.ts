import { assertKeepsBoundaries } from "../connections/boundaries.ts";
import { currentTarget } from "../connections/scope.ts";
import { transaction } from "../connections/transaction.ts";
import type { AnyModel } from "../definitions/types.ts";
import { createTablesSql } from "../schema/create-table.ts";

const listTables = {
  sqlite: "select name from sqlite_master where type = 'table'",
  postgres: "select tablename as name from pg_tables where schemaname = current_schema()",
  mysql: "select table_name as name from information_schema.tables where table_schema = database()",
};

/**
 * Creates the models' tables, in any order, for tests and quick starts. It skips abstract models
 * and leaves a table that exists as it is: changing one is the work of migrations.
 */
export async function createTables(models: readonly AnyModel[]): Promise<void> {
  const concrete = [...new Set(models)].filter((model) => !model.abstract);
  for (const database of new Set(concrete.map((model) => model.database))) {
    const tables = concrete.filter((model) => model.database === database).map((
      model,
    ) => model.metadata);
    const create = async () => {
      const target = currentTarget(database);
      const { rows } = await target.run({
        sql: listTables[target.engine],
        parameters: [],
      });
      const missing = tables.filter((table) => !rows.some(({ name }) => name === table.name));
      for (const sql of createTablesSql(target.engine, missing)) {
        assertKeepsBoundaries(target, sql);
        await target.run({ sql, parameters: [] });
      }
    };
    // On MySQL each of these statements commits.
    await (currentTarget(database).engine === "mysql"
      ? create()
      : transaction(create, { database }));
  }
}
