import { MigrationError } from "../error.ts";
import { keysOf, type MigrationGraph, type MigrationNode } from "./graph.ts";

/** `[database/][app@]id`, `app/id`, `app@head` or `app@base`. An id may be cut short. */
export interface Revision {
  text: string;
  database?: string;
  app?: string;
  id: string;
}

export function parseRevision(text: string): Revision {
  const [id = "", app, database, ...extra] = text.split(/[/@]/).reverse();
  if (!id || app === "" || database === "" || extra.length > 0) {
    throw new MigrationError(
      `Cannot read revision "${text}": expected an id, app/id, app@head or database/app@head`,
    );
  }
  return { text, database, app, id };
}

/** The migration that a revision names; none for `base`, or for the head of an app without any. */
export function resolveRevision(
  graph: MigrationGraph,
  { text, app, id }: Revision,
): MigrationNode | undefined {
  if (id === "head" || id === "base") {
    if (app) return id === "head" ? graph.heads(app)[0] : undefined;
    throw new MigrationError(`Cannot find revision "${text}": name its app, as in app@${id}`);
  }
  const nodes = app ? graph.ofApp(app) : graph.ordered;
  const exact = nodes.filter((node) => node.id === id);
  const found = exact.length > 0 ? exact : nodes.filter((node) => node.id.startsWith(id));
  if (found.length === 1) return found[0];
  const cause = found.length ? `it could be any of ${keysOf(found)}` : "no migration has that id";
  throw new MigrationError(`Cannot find revision "${text}": ${cause}`);
}
