import { currentTarget, Scope } from "../connections/scope.ts";
import { transaction } from "../connections/transaction.ts";
import { quoteName, quoteNames } from "../schema/names.ts";
import type { TableInfo } from "../tables/table-info.ts";
import { refuse } from "../values/check.ts";
import type { Row } from "../values/rows.ts";
import { checkObject, equalities } from "./conditions.ts";
import {
  advanceSequence,
  InsertBatch,
  insertRow,
  pick,
  returningSql,
  skipDuplicatesSql,
  withDefaults,
} from "./insert.ts";
import { readFirst } from "./read.ts";
import { tableSql, wholeTable } from "./select.ts";
import { updateRows } from "./update.ts";

export async function upsertRow(
  table: TableInfo,
  values: unknown,
  options: { on?: string | readonly string[]; update?: readonly string[] },
): Promise<Row> {
  const given = checkObject(table, values);
  const on = [options.on ?? table.key].flat();
  const isUnique = [table.schema.primaryKey, ...table.schema.uniques]
    .some(({ columns }) =>
      columns.length === on.length && columns.every((name) => on.includes(name))
    );
  if (!isUnique) {
    throw new TypeError(
      `Cannot upsert into "${table.name}": "${on}" is not a key or unique constraint`,
    );
  }
  const update =
    options.update?.map((name) => table.column(name).name).filter((name) =>
      given[name] !== undefined || table.hasDefault(name)
    ) ??
      Object.keys(given).filter((name) =>
        given[name] !== undefined && !on.includes(name) &&
        !table.key.includes(name)
      );
  const row = withDefaults(table, given, [...on, ...update]);
  for (const name of on) {
    if ((row[name] ?? null) === null) {
      refuse(name, "an upsert finds the row by it, and it is missing");
    }
  }

  const { database } = table;
  const target = currentTarget(database);
  const { engine } = target;
  const batch = new InsertBatch(table, engine, row).add(row);
  if (engine === "mysql") {
    // ON DUPLICATE KEY fires for any unique constraint, and could overwrite a row that `on` does not
    // match. So it only takes the lock here, and a plain update follows.
    return await transaction(async () => {
      await currentTarget(database).run(
        batch.statement(skipDuplicatesSql(table, engine)),
      );
      const match = {
        ...wholeTable(table),
        conditions: equalities(table, pick(row, on)),
        locks: true,
      };
      if (update.length) await updateRows(match, pick(row, update));
      // No match means a conflict on another constraint, which the insert then reports.
      return await readFirst(match) ?? await insertRow(table, row);
    }, { database }).catch((cause) => {
      // The savepoint must not make a failure harmless here that is not on the other engines.
      if (target instanceof Scope && target.depth > 0) target.failure ??= { cause };
      throw cause;
    });
  }
  // With nothing to change, an assignment to itself still makes RETURNING give the row.
  const source = update.length ? "excluded" : tableSql(table, engine);
  const assignments = (update.length ? update : on.slice(0, 1))
    .map((name) => `${quoteName(engine, name)} = ${source}.${quoteName(engine, name)}`);
  const suffix = ` on conflict (${quoteNames(engine, on)}) do update set ${assignments.join(", ")}`;
  const { rows } = await target.run(
    batch.statement(suffix + returningSql(table, engine)),
  );
  if (batch.hasOwnKeys) await advanceSequence(table);
  return rows[0]!;
}
