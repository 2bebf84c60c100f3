import type { DumpedTable } from "./format.ts";

const INTERVAL = 2000;

const count = (rows: number) => rows.toLocaleString("en");

export function rowsText(rows: number): string {
  return `${count(rows)} ${rows === 1 ? "row" : "rows"}`;
}

/** Gives a function to call with the rows done so far. It logs now and then, and at the end. */
export function progressOf(
  { database, table, rows }: DumpedTable,
  log: (line: string) => void,
): (done: number) => void {
  const name = database === "default" ? table : `${database}/${table}`;
  let due = Date.now() + INTERVAL;
  return (done) => {
    if (done === rows) return log(`${name}: ${rowsText(rows)}`);
    if (Date.now() < due) return;
    due = Date.now() + INTERVAL;
    log(`${name}: ${count(done)} of ${rowsText(rows)} (${Math.floor(100 * done / rows)}%)`);
  };
}
