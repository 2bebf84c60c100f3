import type { DedicatedConnection } from "../../connections/dedicated.ts";
import { quoteName, quoteTable } from "../../schema/names.ts";
import { readTables } from "../inspect/tables.ts";
import type { Action } from "../plan/plan.ts";

interface Place {
  table: string;
  column?: string;
}

/** What the reverted migrations drop, under the names that it has before the first of them. */
function dropped(actions: readonly Action[]): Place[] {
  let places: Place[] = [];
  const reverts = actions.filter(({ direction }) => direction === "down");
  for (const operation of reverts.flatMap(({ operations }) => operations).reverse()) {
    if (operation.op === "dropTable") places.push({ table: operation.table });
    if (operation.op === "dropColumn") {
      places.push({ table: operation.table, column: operation.name });
    }
    // What an earlier revert creates holds none of today's data.
    if (operation.op === "createTable") places = places.filter((p) => p.table !== operation.table);
    for (const place of places) {
      if (operation.op === "renameTable" && place.table === operation.to) {
        place.table = operation.table;
      }
      if (operation.op !== "renameColumn" || place.table !== operation.table) continue;
      if (place.column === operation.to) place.column = operation.name;
    }
  }
  return places.filter(({ table, column }) =>
    !column || !places.some((other) => other.table === table && !other.column)
  );
}

/** The tables and columns that hold data which reverting would delete. */
export async function dataAtRisk(
  connection: DedicatedConnection,
  actions: readonly Action[],
): Promise<string[]> {
  const places = dropped(actions);
  if (places.length === 0) return [];
  const quote = (name: string) => quoteName(connection.engine, name);
  const live = await readTables(connection, places.map(({ table }) => table));
  const atRisk = new Set<string>();
  for (const { table, column } of places) {
    const columns = live.get(table)?.columns;
    if (!columns || (column && !columns.some(({ name }) => name === column))) continue;
    const where = column ? `where ${quote(column)} is not null` : "";
    const { rows } = await connection.query(
      `select 1 from ${quoteTable(connection.engine, table)} ${where} limit 1`,
    );
    if (rows.length > 0) atRisk.add(column ? `${table}.${column}` : table);
  }
  return [...atRisk];
}
