import type { Engine } from "../../schema/table.ts";
import { MigrationError } from "../error.ts";
import { checksumsAgree } from "../files/checksum.ts";
import type { MigrationOperation } from "../format.ts";
import type { Upheaval } from "../live/dependents.ts";
import type { Direction, HistoryRow, Progress } from "../run/history.ts";
import { compile } from "../sql/compile.ts";
import type { Step } from "../sql/step.ts";
import { describedNames, upheavalsOf } from "../sql/upheavals.ts";
import { keysOf, type MigrationGraph, type MigrationNode, requireSingleHeads } from "./graph.ts";
import { applyAndReverse } from "./reverse.ts";
import { resolveRevision, type Revision } from "./revision.ts";
import { inMigration, SchemaState } from "./state.ts";

/** One migration to apply or revert. */
export interface Action {
  node: MigrationNode;
  direction: Direction;
  operations: readonly MigrationOperation[];
  steps: readonly Step[];
  /** What it does that could break others' work, and the constraints that are not others'. */
  risks?: { upheavals: readonly Upheaval[]; described: readonly string[] };
  resumes?: Progress;
}

export interface Goal {
  /** The apps to act on. Their dependencies are applied too. */
  apps: readonly string[];
  revision?: Revision;
  down?: boolean;
  /** Changes the history only. */
  fake?: boolean;
}

type Move = Pick<Action, "node" | "direction" | "resumes">;

export function editedRows(graph: MigrationGraph, history: readonly HistoryRow[]): HistoryRow[] {
  return history.filter(({ key, checksum, progress }) => {
    const node = graph.get(key);
    return node && !progress && !checksumsAgree(node.checksum, checksum);
  });
}

function movesFor(
  graph: MigrationGraph,
  { goal, applied }: { goal: Goal; applied: readonly MigrationNode[] },
): Move[] {
  const { apps, revision, down } = goal;
  const isApplied = new Set(applied);
  let wanted: MigrationNode[] = [];
  let unwanted: MigrationNode[] = [];
  if (revision) {
    const target = resolveRevision(graph, revision);
    const app = target?.app ?? revision.app!;
    if (target && down && !isApplied.has(target)) {
      throw new MigrationError(`Cannot go down to ${target.key}: it is not applied`);
    }
    wanted = target ? [target] : [];
    const later = new Set(target ? graph.dependents([target]) : graph.ordered);
    unwanted = applied.filter((node) => node.app === app && later.has(node));
  } else if (down) {
    // A migration merged late is the newest in the history, yet others may follow it in the graph.
    const own = applied.filter((node) => apps.includes(node.app));
    const followed = new Set(own.flatMap((node) => node.dependencies));
    unwanted = own.filter((node) => !followed.has(node.key)).slice(-1);
  } else wanted = graph.ordered.filter((node) => apps.includes(node.app));

  const blockers = graph.dependents(unwanted)
    .filter((node) => isApplied.has(node) && !unwanted.includes(node));
  if (blockers.length > 0) {
    throw new MigrationError(
      `Cannot revert ${keysOf(unwanted)}: applied migrations depend on it, ${keysOf(blockers)}. ` +
        "Revert those first",
    );
  }
  const reverted = graph.ordered.filter((node) => unwanted.includes(node)).reverse();
  const pending = graph.withDependencies(wanted).filter((node) => !isApplied.has(node));
  return [
    ...reverted.map((node) => ({ node, direction: "down" as const })),
    ...pending.map((node) => ({ node, direction: "up" as const })),
  ];
}

/** Steps are made for the tables as this database has them, whatever order brought it there. */
export function toActions(
  moves: readonly Move[],
  { engine, applied }: { engine: Engine; applied: readonly MigrationNode[] },
): Action[] {
  const reverted = new Set(moves.filter((move) => move.direction === "down").map((m) => m.node));
  const reverses = new Map<MigrationNode, MigrationOperation[]>();
  const state = new SchemaState();
  for (const node of applied) {
    inMigration(node, () => {
      if (reverted.has(node)) reverses.set(node, applyAndReverse(state, node));
      else node.operations.forEach((operation) => state.apply(operation, node.app));
    });
  }
  return moves.map((move) => {
    const { node } = move;
    const operations = move.direction === "up" ? node.operations : reverses.get(node)!;
    return inMigration(node, () => {
      const setting = { engine, state, app: node.app };
      const upheavals = upheavalsOf(operations, setting);
      const risks = upheavals.length > 0
        ? { upheavals, described: describedNames(engine, state) }
        : undefined;
      return { ...move, operations, risks, steps: compile(operations, setting) };
    });
  });
}

/** What takes a database with this history to the goal. An unfinished migration comes first. */
export function plan(
  graph: MigrationGraph,
  { engine, history, goal }: { engine: Engine; history: readonly HistoryRow[]; goal: Goal },
): Action[] {
  requireSingleHeads(graph);
  const nodesOf = (keep: (row: HistoryRow) => boolean) =>
    history.filter(keep).flatMap(({ key }) => graph.get(key) ?? []);
  const unfinished = history.flatMap(({ key, progress }): Move[] => {
    if (!progress) return [];
    const node = graph.get(key);
    if (node && (progress.direction === "down" || !goal.down)) {
      return [{ node, direction: progress.direction, resumes: progress }];
    }
    throw new MigrationError(
      node
        ? `Cannot revert: ${key} is only partly applied. Finish it with migrate first`
        : `Cannot migrate: ${key} is unfinished, and no listed app has it`,
    );
  });
  const settled = nodesOf((row) => row.progress?.direction !== "down");
  const finishesRevert = unfinished.length > 0 && goal.down && !goal.revision;
  const moves = [
    ...unfinished,
    ...finishesRevert ? [] : movesFor(graph, { goal, applied: settled }),
  ];
  if (goal.fake) return moves.map((move) => ({ ...move, operations: [], steps: [] }));
  if (moves.length === 0) return [];
  const applied = nodesOf((row) => row.progress?.direction !== "up");
  const pending = moves.filter((move) => move.resumes?.direction === "up").map(({ node }) => node);
  if (moves.some(({ node, direction }) => direction === "down" && pending.includes(node))) {
    throw new MigrationError(
      `Cannot revert ${keysOf(pending)}: it is only partly applied. Finish it with migrate first`,
    );
  }
  return toActions(moves, { engine, applied });
}
