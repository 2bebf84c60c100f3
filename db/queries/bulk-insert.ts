import { currentTarget } from "../connections/scope.ts";
import { transaction } from "../connections/transaction.ts";
import type { Statement } from "../drivers/driver.ts";
import { checkObject, checkOptions } from "../tables/arguments.ts";
import type { TableInfo } from "../tables/table-info.ts";
import { describe } from "../values/check.ts";
import type { Row } from "../values/rows.ts";
import { InsertBatch, skipDuplicatesSql } from "./insert-batch.ts";
import { runWithOwnKeys } from "./sequence.ts";

export async function insertRows(
  table: TableInfo,
  rows: Iterable<unknown>,
  options: { skipDuplicates?: boolean },
): Promise<void> {
  const fail = (problem: string) => {
    throw new TypeError(`Cannot insert into "${table.name}": ${problem}`);
  };
  if (typeof rows !== "object" || typeof rows?.[Symbol.iterator] !== "function") {
    fail(`expected a list of rows, got ${describe(rows)}`);
  }
  const { skipDuplicates = false } = checkOptions("bulkInsert", options, ["skipDuplicates"]);
  if (typeof skipDuplicates !== "boolean") {
    fail(`expected a boolean for "skipDuplicates", got ${describe(skipDuplicates)}`);
  }
  const { database } = table;
  const { engine } = currentTarget(database);
  const suffix = skipDuplicates ? skipDuplicatesSql(table, engine) : "";

  function* batches(): Generator<InsertBatch> {
    let batch: InsertBatch | undefined;
    for (const given of rows) {
      // The full check shows in the time of a bulk insert, which reads inherited fields anyway.
      const row = (given as Row | undefined)?.constructor === Object
        ? given as Row
        : checkObject(table, given);
      if (batch && !batch.accepts(row)) {
        yield batch;
        batch = undefined;
      }
      (batch ??= new InsertBatch(table, engine, row)).add(row);
    }
    if (batch) yield batch;
  }

  function* writes(): Generator<() => unknown, undefined> {
    for (const batch of batches()) {
      const run = (statement: Statement) =>
        batch.hasOwnKeys
          ? runWithOwnKeys(table, statement)
          : currentTarget(database).run(statement);
      for (const statement of batch.statements(suffix)) yield () => run(statement);
    }
  }

  const remaining = writes();
  const [first, second] = [remaining.next().value, remaining.next().value];
  if (!second) return void await first?.();
  await transaction(async () => {
    await first!();
    await second();
    for (const write of remaining) await write();
  }, { database });
}
