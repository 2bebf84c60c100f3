import { type Draft, nextId } from "../files/write.ts";
import type { MigrationConstraint, MigrationOperation } from "../format.ts";
import type { MigrationGraph } from "../plan/graph.ts";
import { SchemaState } from "../plan/state.ts";
import { foreignKeysOf } from "../plan/table.ts";
import type { Change } from "./changes.ts";

/** The tables that an operation changes, and those that it only refers to. */
interface Reach {
  changes: string[];
  refers: string[];
  /** Whether it leaves alone all that an older migration of another app might rely on. */
  onlyAdds: boolean;
}

function reachOf(operation: MigrationOperation, before: SchemaState): Reach {
  if (!("table" in operation)) return { changes: [], refers: [], onlyAdds: true };
  const { op, table } = operation;
  let constraints: readonly MigrationConstraint[] = [];
  if (op === "createTable" || op === "adoptTable") constraints = operation.constraints;
  else if (op === "addConstraint") constraints = [operation.constraint];
  else if (op === "dropTable" || op === "moveTable" || op === "releaseTable") {
    constraints = before.table(table).constraints;
  } else if (op === "dropConstraint" || op === "renameConstraint") {
    constraints = [before.constraint(table, operation.name)];
  }
  return {
    changes: op === "renameTable" ? [table, operation.to] : [table],
    refers: foreignKeysOf({ constraints }).map(({ references }) => references.table),
    onlyAdds: op === "addColumn" || op === "addConstraint",
  };
}

/** Which apps have ever changed, or referred to, the table of each name. */
class Involvement {
  readonly #changed = new Map<string, Set<string>>();
  readonly #referred = new Map<string, Set<string>>();
  readonly #state = new SchemaState();

  /** Notes the operation, and gives its reach and the other apps that must come before it. */
  take(operation: MigrationOperation, app: string): Reach & { after: string[] } {
    if (operation.op === "sql") operation.state?.forEach((inner) => this.take(inner, app));
    const reach = reachOf(operation, this.#state);
    if (operation.op !== "sql") this.#state.apply(operation, app);
    const after = [
      ...[...reach.changes, ...reach.refers].flatMap((name) => [...this.#changed.get(name) ?? []]),
      ...reach.onlyAdds ? [] : reach.changes.flatMap((name) => [...this.#referred.get(name) ?? []]),
    ];
    const note = (apps: Map<string, Set<string>>, name: string, more: Iterable<string> = []) =>
      apps.set(name, new Set([...apps.get(name) ?? [], ...more]));
    for (const name of reach.changes) note(this.#changed, name, [app]);
    for (const name of reach.refers) note(this.#referred, name, [app]);
    if (operation.op === "renameTable") {
      note(this.#referred, operation.to, this.#referred.get(operation.table));
    }
    return { ...reach, after: after.filter((other) => other !== app) };
  }
}

function mustFollow(later: Reach, earlier: Reach): boolean {
  const overlap = (a: string[], b: string[]) => a.some((name) => b.includes(name));
  return overlap([...later.changes, ...later.refers], earlier.changes) ||
    overlap(later.changes, earlier.refers);
}

/** Cuts the changes into migrations: one for each app, or more where apps need each other in turn. */
export function toDrafts(
  changes: readonly Change[],
  { graph, message }: { graph: MigrationGraph; message?: string },
): Draft[] {
  const involvement = new Involvement();
  for (const { operations, app } of graph.ordered) {
    for (const operation of operations) involvement.take(operation, app);
  }
  let waiting = changes.map((change) => ({
    ...change,
    ...involvement.take(change.operation, change.app),
  }));
  const drafts: Draft[] = [];
  const headsOf = (app: string) => {
    const latest = drafts.findLast((draft) => draft.app === app);
    return latest ? [`${app}/${latest.id}`] : graph.heads(app).map(({ key }) => key);
  };

  while (waiting.length > 0) {
    const runs = [...new Set(waiting.map(({ app }) => app))].map((app) => {
      const own = waiting.filter((change) => change.app === app);
      const blocked = own.findIndex((change) =>
        waiting.slice(0, waiting.indexOf(change))
          .some((earlier) => earlier.app !== app && mustFollow(change, earlier))
      );
      return { app, isWhole: blocked < 0, taken: blocked < 0 ? own : own.slice(0, blocked) };
    });
    const { app, taken } = runs.find((run) => run.isWhole) ?? runs[0]!;
    const operations = taken.map(({ operation }) => operation);
    const ids = [...graph.ofApp(app), ...drafts.filter((d) => d.app === app)].map(({ id }) => id);
    const after = new Set([app, ...taken.flatMap((change) => change.after)]);
    const dependencies = [...after].flatMap(headsOf);
    drafts.push({ app, id: nextId(ids, { message, operations }), dependencies, operations });
    waiting = waiting.filter((change) => !taken.includes(change));
  }
  return drafts;
}
