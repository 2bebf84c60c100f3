import process from "node:process";
import { type Databases, databasesOf } from "../../connections/connect.ts";
import { loadGraph, type PackagedApp, resolveApps } from "../files/project.ts";
import { migrate } from "./migrate.ts";

/** Options of `applyMigrations`. */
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

/** Applies every pending migration to connected databases, and gives each as `database/app/id`. */
export async function applyMigrations(
  databases: Databases,
  options: ApplyMigrationsOptions,
): Promise<string[]> {
  const { log, lockTimeout } = options;
  const apps = resolveApps(options.apps ?? [], options.root ?? process.cwd());
  const listed = apps.map(({ name }) => name);
  const applied = [];
  for (const [name, database] of databasesOf(databases)) {
    const graph = await loadGraph(apps, name);
    if (graph.ordered.length === 0) continue;
    const done = await migrate(database, {
      graph,
      listed,
      goal: { apps: listed },
      log,
      lockTimeout,
    });
    applied.push(
      ...done.filter(({ direction }) => direction === "up").map(({ node }) =>
        `${name}/${node.key}`
      ),
    );
  }
  return applied;
}
