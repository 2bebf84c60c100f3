import { MigrationError } from "../error.ts";
import type { MigrationOperation } from "../format.ts";

export interface MigrationNode {
  /** `app/id`, as written in `dependencies`. */
  key: string;
  app: string;
  id: string;
  dependencies: readonly string[];
  operations: readonly MigrationOperation[];
  transaction: boolean;
  checksum: string;
}

/** The migrations of one database. */
export class MigrationGraph {
  /** Every migration, each after those it depends on. */
  readonly ordered: readonly MigrationNode[];
  readonly #byKey: ReadonlyMap<string, MigrationNode>;

  /** Where the order is free, migrations keep the order given. */
  constructor(nodes: readonly MigrationNode[]) {
    this.#byKey = new Map(nodes.map((node) => [node.key, node]));
    this.ordered = this.withDependencies(nodes);
  }

  get(key: string): MigrationNode | undefined {
    return this.#byKey.get(key);
  }

  ofApp(app: string): MigrationNode[] {
    return this.ordered.filter((node) => node.app === app);
  }

  /** The migrations of an app that no other of its migrations follows. */
  heads(app: string): MigrationNode[] {
    const nodes = this.ofApp(app);
    const parents = nodes.flatMap((node) => this.#parents(node));
    const followed = new Set(this.withDependencies(parents));
    return nodes.filter((node) => !followed.has(node));
  }

  /** The targets and all that they need, in an order that can be applied. */
  withDependencies(targets: readonly MigrationNode[]): MigrationNode[] {
    const done = new Set<MigrationNode>();
    const path = new Set<MigrationNode>();
    // A stack of our own, since a long history would overflow the call stack.
    const stack = [...targets].reverse();
    for (let node = stack.at(-1); node; node = stack.at(-1)) {
      const next = done.has(node) ? undefined : this.#parents(node).find((n) => !done.has(n));
      if (!next) {
        done.add(node);
        path.delete(node);
        stack.pop();
        continue;
      }
      path.add(node);
      if (path.has(next)) {
        const keys = [...path].map(({ key }) => key);
        const cycle = [...keys.slice(keys.indexOf(next.key)), next.key].join(" needs ");
        throw new MigrationError(`Cannot order the migrations: ${cycle}`);
      }
      stack.push(next);
    }
    return [...done];
  }

  /** The migrations that need any of the targets, directly or not. */
  dependents(targets: readonly MigrationNode[]): MigrationNode[] {
    const reached = new Set(targets.map(({ key }) => key));
    return this.ordered.filter((node) => {
      const depends = node.dependencies.some((key) => reached.has(key));
      if (depends) reached.add(node.key);
      return depends;
    });
  }

  #parents(node: MigrationNode): MigrationNode[] {
    return node.dependencies.map((key) => {
      const parent = this.#byKey.get(key);
      if (parent) return parent;
      throw new MigrationError(
        `Cannot load migration ${node.key}: it depends on ${key}, which no listed app has`,
      );
    });
  }
}

export function keysOf(nodes: readonly { key: string }[]): string {
  return nodes.map(({ key }) => key).join(", ");
}

export function requireSingleHeads(graph: MigrationGraph): void {
  for (const app of new Set(graph.ordered.map((node) => node.app))) {
    const heads = graph.heads(app);
    if (heads.length < 2) continue;
    throw new MigrationError(
      `Cannot order the migrations of "${app}": it has ${heads.length} heads, ${keysOf(heads)}. ` +
        "Join them with makemigrations --merge",
    );
  }
}
