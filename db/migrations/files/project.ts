import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { messageOf, MigrationError } from "../error.ts";
import type { Migration } from "../format.ts";
import { MigrationGraph, type MigrationNode } from "../plan/graph.ts";
import { checksumOf, digest } from "./checksum.ts";
import { validateMigration } from "./validate.ts";

/** An app that ships inside a package, and so has no folder to read or write. */
export interface PackagedApp {
  /** The app's name in the history and in other apps' dependencies. */
  name: string;
  /** Its models, as a list or as the module that exports them. */
  models: object;
  /** Its migrations by id, such as `{ "0001_initial": initial }`. */
  migrations: Readonly<Record<string, Migration>>;
  /** The database that the migrations are for. Default "default". */
  database?: string;
}

export interface FolderApp {
  name: string;
  folder: string;
}

export type App = FolderApp | PackagedApp;

const NAME = /^[\p{L}\p{N}_][\p{L}\p{N}_.-]{0,99}$/u;
const MIGRATION_FILE = /^(\d[^.]*)\.(?:ts|mts|js|mjs)$/;

export function hasFolder(app: App): app is FolderApp {
  return "folder" in app;
}

function resolveApp(entry: string | PackagedApp, root: string): App {
  if (typeof entry !== "string") {
    if (entry?.name && entry.models && entry.migrations) return entry;
    throw new MigrationError(
      'Cannot read "apps": each must be a folder name or { name, models, migrations }',
    );
  }
  const folder = resolve(root, entry);
  if (existsSync(folder) && statSync(folder).isDirectory()) {
    return { name: basename(folder), folder };
  }
  throw new MigrationError(`Cannot find app "${entry}": ${folder} is not a folder`);
}

export function resolveApps(entries: readonly (string | PackagedApp)[], root: string): App[] {
  if (!Array.isArray(entries)) throw new MigrationError('Cannot read "apps": it must be a list');
  const apps = entries.map((entry) => resolveApp(entry, root));
  for (const [index, { name }] of apps.entries()) {
    if (!NAME.test(name)) {
      throw new MigrationError(
        `Cannot use app "${name}": a name has letters, digits and _ . - only`,
      );
    }
    if (apps.findIndex((app) => app.name === name) < index) {
      throw new MigrationError(`Cannot use app "${name}": two apps have that name`);
    }
  }
  return apps;
}

export function migrationsFolder(app: FolderApp, database: string): string {
  if (NAME.test(database)) return join(app.folder, "migrations", database);
  throw new MigrationError(`Cannot keep migrations for "${database}": it is not a folder's name`);
}

const firstSeen = new Map<string, string>();

/** Imports a file as it is now, even if this process has imported it before it was edited. */
export async function importFile(path: string): Promise<{ source: string; exports: object }> {
  const source = readFileSync(path, "utf8");
  const version = digest(source);
  if (!firstSeen.has(path)) firstSeen.set(path, version);
  const query = firstSeen.get(path) === version ? "" : `?${version}`;
  // Bun ignores a query on a file: URL, but not on a path.
  const specifier = query && "Bun" in globalThis ? path : pathToFileURL(path).href;
  try {
    return { source, exports: await import(specifier + query) };
  } catch (cause) {
    throw new MigrationError(`Cannot load ${path}: ${messageOf(cause)}`, { cause });
  }
}

function toNode(value: unknown, from: { app: string; id: string; source?: string }): MigrationNode {
  const { app, id, source } = from;
  const key = `${app}/${id}`;
  try {
    if (!NAME.test(id)) throw new MigrationError("an id has up to 100 letters, digits, _ and -");
    const { dependencies, operations, transaction = true } = validateMigration(value);
    const hasCode = operations.some(({ op }) => op === "run");
    const checksum = checksumOf(operations, hasCode ? source : undefined);
    return { key, app, id, dependencies, operations, transaction, checksum };
  } catch (cause) {
    throw new MigrationError(`Cannot load migration ${key}: ${messageOf(cause)}`, { cause });
  }
}

async function loadApp(app: App, database: string): Promise<MigrationNode[]> {
  if (!hasFolder(app)) {
    if ((app.database ?? "default") !== database) return [];
    return Object.entries(app.migrations).map(([id, value]) =>
      toNode(value, { app: app.name, id })
    );
  }
  const folder = migrationsFolder(app, database);
  const files = existsSync(folder) ? readdirSync(folder).sort() : [];
  const ids = new Set<string>();
  return await Promise.all(
    files.filter((file) => MIGRATION_FILE.test(file)).map(async (file) => {
      const id = MIGRATION_FILE.exec(file)![1]!;
      if (ids.has(id)) throw new MigrationError(`Cannot load ${app.name}/${id}: it has two files`);
      ids.add(id);
      const { source, exports } = await importFile(join(folder, file));
      return toNode((exports as { default?: unknown }).default, { app: app.name, id, source });
    }),
  );
}

export async function loadGraph(apps: readonly App[], database: string): Promise<MigrationGraph> {
  // A package cannot name its users' migrations as dependencies, so its own come as late as they can.
  const ordered = [...apps.filter(hasFolder), ...apps.filter((app) => !hasFolder(app))];
  const nodes = await Promise.all(ordered.map((app) => loadApp(app, database)));
  return new MigrationGraph(nodes.flat());
}
