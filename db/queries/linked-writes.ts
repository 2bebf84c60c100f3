import { checkObject } from "../tables/arguments.ts";
import type { TableInfo } from "../tables/table-info.ts";
import type { Row } from "../values/rows.ts";
import { atomically } from "./atomically.ts";
import { readAll } from "./read.ts";
import { type Selection, withColumns } from "./selection.ts";
import { assertTargeted, updateRows } from "./update.ts";

// Writes whose values may hold a list of keys for a many-to-many field.

type Lists = [name: string, keys: unknown][];

function split(table: TableInfo, values: unknown): [Row, Lists] {
  const own = { ...checkObject(table, values) };
  const lists: Lists = [];
  for (const name of Object.keys(table.links!)) {
    if (Object.hasOwn(own, name) && own[name] !== undefined) lists.push([name, own[name]]);
    delete own[name];
  }
  return [own, lists];
}

async function setLinks(table: TableInfo, row: Row, lists: Lists): Promise<void> {
  for (const [name, keys] of lists) {
    await table.links![name]!.set(row[table.key[0]!], keys as unknown[]);
  }
}

export async function writeWithLinks(
  table: TableInfo,
  values: unknown,
  write: (own: Row) => Promise<Row>,
): Promise<Row> {
  const [own, lists] = split(table, values);
  if (!lists.length) return await write(own);
  return await atomically(table, async () => {
    const row = await write(own);
    await setLinks(table, row, lists);
    return row;
  });
}

export async function updateWithLinks(selection: Selection, values: unknown): Promise<number> {
  const { table } = selection;
  const [own, lists] = split(table, values);
  if (!lists.length) return await updateRows(selection, own);
  assertTargeted(selection, "update");
  const key = table.key[0]!;
  return await atomically(table, async () => {
    // The filter may be on the very fields or links that change, so the rows are found first.
    const rows = await readAll(
      withColumns({ ...selection, attachments: [], computed: [], locks: true }, [key]),
    );
    await updateRows(selection, own);
    for (const row of rows) await setLinks(table, own[key] === undefined ? row : own, lists);
    return rows.length;
  });
}
