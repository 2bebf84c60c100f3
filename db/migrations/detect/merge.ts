import { messageOf, MigrationError } from "../error.ts";
import { canonical } from "../files/checksum.ts";
import { keysOf, type MigrationGraph, type MigrationNode } from "../plan/graph.ts";
import { SchemaState } from "../plan/state.ts";

function outcome(nodes: readonly MigrationNode[]): Set<string> {
  return new Set(
    [...SchemaState.after(nodes).tables.values()].flatMap(({ name, columns, constraints }) =>
      [...columns, ...constraints].map((part) => `"${name}.${part.name}"\n${canonical(part)}`)
    ),
  );
}

/** Databases may have applied the heads in either order, so both must give the same tables. */
export function requireMergeable(graph: MigrationGraph, heads: readonly MigrationNode[]): void {
  let conflict;
  try {
    const one = outcome(graph.withDependencies(heads));
    const other = outcome(graph.withDependencies([...heads].reverse()));
    const differing = [...one].find((part) => !other.has(part));
    conflict = differing && `both change ${differing.split("\n")[0]}`;
  } catch (error) {
    conflict = messageOf(error).replace(/^Cannot plan migration/, "they conflict in");
  }
  if (!conflict) return;
  throw new MigrationError(
    `Cannot merge ${keysOf(heads)}: ${conflict}. Revert one of them where it is applied, ` +
      "delete its file and run makemigrations again",
  );
}
