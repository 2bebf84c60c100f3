import { quoteName, quoteTable } from "../../schema/names.ts";
import { mentions } from "../plan/expressions.ts";
import type { Live } from "./originals.ts";
import { columnCommentSql, definitionOf, readColumns, usesColumn } from "./postgres-column.ts";
import { readKeys, recreateSql } from "./postgres-keys.ts";
import { viewsAside } from "./postgres-views.ts";

const engine = "postgres";

/** The generated columns that use a column, if they are the last, where they would come back. */
async function computedFrom(live: Live, [table, name]: [string, string]) {
  const columns = await readColumns(live, table);
  const first = columns.findIndex(({ generated }) => mentions(generated!, name));
  const rest = first < 0 ? [] : columns.slice(first);
  return rest.every((column) => column.generated && column.name !== name) ? rest : [];
}

/** Puts what stands in the way of a column's new type aside while the statements run. */
export async function withUsersAside(
  live: Live,
  { table, column, statements }: { table: string; column: string; statements: string[] },
): Promise<string[]> {
  const computed = await computedFrom(live, [table, column]);
  const usesAny = (names: string[]) =>
    names.map((name) => `(${usesColumn(table, name)})`).join(" or ");
  const names = computed.map(({ name }) => name);
  const uses = usesAny([column, ...names]);
  const views = await viewsAside(live, uses);
  const lost = names.length > 0 ? await readKeys(live, { uses: usesAny(names) }) : [];
  const keys = (await readKeys(live, { uses }))
    .filter(({ isUnstable, drop }) => isUnstable || lost.some((key) => key.drop === drop));
  const alter = `alter table ${quoteTable(engine, table)}`;
  return [
    ...views.drop,
    ...keys.map(({ drop }) => drop),
    ...names.map((name) => `${alter} drop column ${quoteName(engine, name)}`),
    ...statements,
    ...computed.flatMap((
      one,
    ) => [`${alter} add column ${definitionOf(one)}`, ...columnCommentSql(table, one)]),
    ...keys.flatMap(recreateSql),
    ...views.create,
  ];
}
