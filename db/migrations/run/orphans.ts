import type { DedicatedConnection } from "../../connections/dedicated.ts";
import { messageOf, MigrationError } from "../error.ts";
import { tableNames } from "../inspect/tables.ts";
import { SELECT_ORPHANS } from "../sql/compile.ts";
import type { Guard } from "../sql/step.ts";

/** Each fault by a key of its own, with its message. */
async function faultsOf(
  connection: DedicatedConnection,
  guard: Guard,
): Promise<Map<string, string>> {
  const faults = new Map<string, string>();
  async function look(query: string, values: string[] = []): Promise<void> {
    for (const { row, detail } of (await connection.query(query, values)).rows) {
      faults.set(`${row} ${detail}`, `${guard.problem}, ${detail}`);
    }
  }
  // A key to columns that are not unique stops the check, so then each table is checked by itself.
  await look(guard.query).catch(async () => {
    for (const table of await tableNames(connection)) {
      await look(`${SELECT_ORPHANS} pragma_foreign_key_check(?) as c`, [table])
        .catch((error) => faults.set(messageOf(error), messageOf(error)));
    }
  });
  return faults;
}

/** Gives SQLite's check for after the steps. Faults that an adopted file has already do not count. */
export async function watchOrphans(
  connection: DedicatedConnection,
  [guard]: Guard[],
): Promise<() => Promise<void>> {
  const old = guard && await faultsOf(connection, guard);
  return async () => {
    for (const [key, problem] of guard ? await faultsOf(connection, guard) : []) {
      if (!old!.has(key)) throw new MigrationError(problem);
    }
  };
}
