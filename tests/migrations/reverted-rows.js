import { convert } from "./random-models.js";

/**
 * Remembers a random schema before it changes. Called after the change, the result gives for each
 * surviving table the rows that a revert must leave, with only the surviving columns, or undefined
 * if the rows allow no revert.
 */
export function rememberRows(schema) {
  const earlier = schema.tables.map((table) => ({
    table,
    rows: schema.rowsOf(table),
    columns: [table.key, ...table.columns].map((column) => ({
      ...column,
      column,
      isUnique: table.groups.some(({ kind, columns }) =>
        ["unique", "special"].includes(kind) && columns[0] === column
      ),
    })),
  }));
  return () => {
    const expected = new Map();
    for (const { table, rows, columns } of earlier) {
      if (!schema.tables.includes(table)) continue;
      const kept = columns.filter(({ column }) => [table.key, ...table.columns].includes(column));
      const needsValue = (old) => old.isUnique && !old.nullable && old.fallback === undefined;
      if (columns.some((old) => !kept.includes(old) && needsValue(old))) return undefined;
      const reverted = rows.map((row) => ({
        n: row.n,
        ...Object.fromEntries(kept.map((old) => [old.name, revertedValue(old, row)])),
      }));
      if (reverted.some((row) => Object.values(row).includes(undefined))) return undefined;
      expected.set(table, reverted);
    }
    return expected;
  };
}

/** The old value, except that a fill stays, and that "42" comes back from a decimal as "42.00". */
function revertedValue({ name, type, target, column }, row) {
  if (target) return row[name];
  const now = column.values[row.n];
  if (row[name] === null) return now;
  const wasText = ["string", "text", "enum"].includes(type.kind);
  return wasText && column.type.kind === "decimal" ? convert(now, column.type, type) : row[name];
}
