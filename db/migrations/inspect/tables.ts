import type { DedicatedConnection } from "../../connections/dedicated.ts";
import { splitTable } from "../../schema/names.ts";
import { type LiveTable, qualified, type Relation, selectOn } from "./live.ts";
import { mysql } from "./mysql.ts";
import { postgres } from "./postgres.ts";
import { sqlite } from "./sqlite.ts";

export const catalogues = { sqlite, postgres, mysql };

/** The tables and views of a schema, without their parts, by name. */
export async function listRelations(
  connection: DedicatedConnection,
  schema?: string,
): Promise<Map<string, Relation>> {
  const relations = await catalogues[connection.engine].list(selectOn(connection), schema);
  const entries = relations.filter(({ isPart }) => !isPart)
    .map((relation) => [qualified(schema, relation.table), relation] as const);
  return new Map(entries.sort(([a], [b]) => a < b ? -1 : 1));
}

/** Those of `names` that exist, under the names given, whose case may not be the catalogue's. */
export async function findRelations(
  connection: DedicatedConnection,
  names: readonly string[],
): Promise<Map<string, Relation>> {
  const [catalogue, select] = [catalogues[connection.engine], selectOn(connection)];
  const lists = new Map<string | undefined, Relation[]>();
  const found = new Map<string, Relation>();
  for (const name of names) {
    const { schema, table } = splitTable(name);
    if (!lists.has(schema)) lists.set(schema, await catalogue.list(select, schema));
    const alike = lists.get(schema)!.filter((r) => r.table.toLowerCase() === table.toLowerCase());
    const relation = alike.find((other) => other.table === table) ??
      (alike[0] && await catalogue.foldsCase(select) ? alike[0] : undefined);
    if (relation) found.set(name, relation);
  }
  return found;
}

/** A test of whether two names mean the same table on this connection. */
export async function tableMatcher(
  connection: DedicatedConnection,
): Promise<(a: string, b: string) => boolean> {
  const [catalogue, select] = [catalogues[connection.engine], selectOn(connection)];
  const [own, folds] = [await catalogue.ownSchema(select), await catalogue.foldsCase(select)];
  const full = (name: string) => {
    const { schema = own, table } = splitTable(name);
    return folds ? qualified(schema, table).toLowerCase() : qualified(schema, table);
  };
  return (a, b) => full(a) === full(b);
}

async function findTables(connection: DedicatedConnection, only?: readonly string[]) {
  const found = only ? await findRelations(connection, only) : await listRelations(connection);
  return [...found].filter(([name, { table, standsApart }]) =>
    standsApart !== "a view" && splitTable(name).table.length === table.length
  );
}

/** The tables of the connection's own schema, or those of `only` that exist, as it spells them. */
export async function tableNames(
  connection: DedicatedConnection,
  only?: readonly string[],
): Promise<string[]> {
  return (await findTables(connection, only)).map(([name]) => name);
}

export async function readRelation(
  connection: DedicatedConnection,
  [name, relation]: [string, Relation],
): Promise<LiveTable> {
  const found = await catalogues[connection.engine].read(selectOn(connection), relation);
  return { name, standsApart: relation.standsApart, ...found };
}

/** Reads the tables that `tableNames` gives. */
export async function readTables(
  connection: DedicatedConnection,
  only?: readonly string[],
): Promise<Map<string, LiveTable>> {
  const tables = new Map<string, LiveTable>();
  for (const entry of await findTables(connection, only)) {
    if (entry[1].standsApart === "a virtual table" && !only) continue;
    tables.set(entry[0], await readRelation(connection, entry));
  }
  return tables;
}
