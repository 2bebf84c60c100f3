import { stringLiteral } from "../../schema/literals.ts";
import type { Engine } from "../../schema/table.ts";
import type { MigrationOperation } from "../format.ts";
import { describe } from "../plan/describe.ts";
import type { SchemaState } from "../plan/state.ts";
import { withKeyedNumbering } from "../plan/table.ts";
import { Trail } from "../plan/trail.ts";
import { withCheckedFill } from "./fill.ts";
import { mysqlStatements } from "./mysql.ts";
import { postgresStatements } from "./postgres.ts";
import { Rebuild } from "./sqlite-rebuild.ts";
import { leavesStaleChecks, sqliteInPlace } from "./sqlite.ts";
import { forEngine, type Guard, type Statement, type Step } from "./step.ts";
import { createTable, dropTable } from "./tables.ts";

export const SELECT_ORPHANS =
  `select c.rowid as row, 'from "' || c."table" || '" to "' || c.parent || '"' as detail from`;

/** What SQLite checks before COMMIT in place of the foreign keys that were switched off. */
export function orphanGuards(engine: Engine, steps: readonly Step[]): Guard[] {
  const rebuilt = steps.flatMap(({ relinks }) => relinks ? [stringLiteral(engine, relinks)] : [])
    .join(", ");
  const unknown = steps.some((step) => step.handWritten);
  if (engine !== "sqlite" || !(unknown || rebuilt)) return [];
  const query = unknown ? `${SELECT_ORPHANS} pragma_foreign_key_check as c` : `${SELECT_ORPHANS} ` +
    `(select distinct m.name from sqlite_master as m, pragma_foreign_key_list(m.name) as k ` +
    `where m.type = 'table' and (m.name in (${rebuilt}) or k."table" in (${rebuilt})) limit -1) ` +
    `as t cross join pragma_foreign_key_check(t.name) as c`;
  return [{ query, problem: "a foreign key would refer to a row that does not exist" }];
}

/** Turns operations into the steps for one engine, and applies them to `state`. */
export function compile(
  operations: readonly MigrationOperation[],
  { engine, state, app }: { engine: Engine; state: SchemaState; app: string },
): Step[] {
  const steps: Step[] = [];
  let rebuild: Rebuild | undefined;
  const finishRebuild = () => {
    steps.push(...(rebuild?.steps() ?? []));
    rebuild = undefined;
  };

  const trail = new Trail();
  for (const operation of operations.map(withCheckedFill)) {
    const isForeseeable = trail.isUndisturbed(operation);
    trail.follow(operation);
    const emit = (statements: Statement[]) => {
      finishRebuild();
      const label = describe(operation);
      steps.push(...statements.map((statement) => ({ isForeseeable, ...statement, label })));
    };
    const before = "table" in operation ? state.tables.get(operation.table) : undefined;
    state.apply(operation, app);
    if (operation.op === "run") {
      emit([{ action: operation.up, handWritten: true, state: state.copy() }]);
    } else if (operation.op === "sql") {
      const statements = [forEngine(engine, operation.up)].flat();
      emit(statements.map((action) => ({ action, handWritten: true })));
    } else if (operation.op === "createTable") {
      emit(createTable(engine, withKeyedNumbering(state.table(operation.table))));
    } else if (operation.op === "dropTable") {
      emit([dropTable(engine, withKeyedNumbering(before!))]);
    } else if (
      operation.op !== "moveTable" && operation.op !== "adoptTable" &&
      operation.op !== "releaseTable"
    ) {
      const after = state.table(operation.op === "renameTable" ? operation.to : operation.table);
      const change = { operation, before: before!, after };
      if (engine === "postgres") emit(postgresStatements(change, operations));
      else if (engine === "mysql") emit(mysqlStatements(change));
      else if (!rebuild?.absorb(change)) {
        const inPlace = sqliteInPlace(change);
        emit(inPlace ?? []);
        if (!inPlace) (rebuild = new Rebuild(change.before)).absorb(change);
        else if (leavesStaleChecks(change)) rebuild = Rebuild.afterRename(change);
      }
    }
  }
  finishRebuild();
  return steps;
}
