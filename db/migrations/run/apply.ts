import process from "node:process";
import { type Databases, databasesOf } from "../../connections/connect.ts";
import { loadGraph, type PackagedApp, resolveApps } from "../files/project.ts";
import { readHistory } from "./history.ts";
import { migrate, withConnection } from "./migrate.ts";

/** Options of `applyMigrations` and `pendingMigrations`. */
export interface ApplyMigrationsOptions {
  /** The `apps` of the configuration. */
  apps?: readonly (string | PackagedApp)[];
  /** The folder that holds the apps' folders. Default: the current one. */
  root?: string;
  /** Hears a line for each migration. */
  log?: (line: string) => void;
  /** How long to wait for another migrator, in milliseconds. Default 600,000. */
  lockTimeout?: number;
}

async function* migrated(databases: Databases, options: ApplyMigrationsOptions) {
  const apps = resolveApps(options.apps ?? [], options.root ?? process.cwd());
  for (const [name, database] of databasesOf(databases)) {
    const graph = await loadGraph(apps, name);
    if (graph.ordered.length > 0) yield { database, graph, listed: apps.map((app) => app.name) };
  }
}

/** Applies every pending migration to connected databases, and gives each as `database/app/id`. */
export async function applyMigrations(
  databases: Databases,
  options: ApplyMigrationsOptions,
): Promise<string[]> {
  const { log, lockTimeout } = options;
  const applied = [];
  for await (const { database, graph, listed } of migrated(databases, options)) {
    const done = await migrate(database, {
      graph,
      listed,
      goal: { apps: listed },
      log,
      lockTimeout,
    });
    for (const { node, direction } of done) {
      if (direction === "up") applied.push(`${database.name}/${node.key}`);
    }
  }
  return applied;
}

/** The migrations that are not fully applied, each as `database/app/id`. It only reads. */
export async function pendingMigrations(
  databases: Databases,
  options: Pick<ApplyMigrationsOptions, "apps" | "root">,
): Promise<string[]> {
  const pending = [];
  for await (const { database, graph } of migrated(databases, options)) {
    const history = await withConnection(database, readHistory);
    const done = new Set(history.filter((row) => !row.progress).map(({ key }) => key));
    for (const { key } of graph.ordered) {
      if (!done.has(key)) pending.push(`${database.name}/${key}`);
    }
  }
  return pending;
}
