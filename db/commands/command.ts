import { existsSync } from "node:fs";
import { relative, resolve } from "node:path";
import process from "node:process";
import { Database } from "../connections/database.ts";
import { type DatabasesConfig, parseDatabases } from "../connections/settings.ts";
import type { Settings } from "../drivers/settings.ts";
import { MigrationError } from "../migrations/error.ts";
import { type App, type PackagedApp, resolveApps } from "../migrations/files/project.ts";
import { type Arguments, type Flag, UsageError } from "./arguments.ts";
import type { MigrationTerminal } from "./terminal.ts";

/** The keys of `crax.config.ts` that the commands read. Any others are ignored. */
export interface MigrationConfig {
  /** Folders that hold `models.ts` and `migrations/`, and apps that ship in packages. */
  apps?: readonly (string | PackagedApp)[];
  /** The databases, as `connect` takes them. */
  databases?: DatabasesConfig;
}

export interface Command {
  summary: string;
  /** What the words after the command are, if it takes any. */
  words?: string;
  flags: Record<string, Flag>;
  /** Gives the exit code. */
  run(session: Session): Promise<number>;
}

export const databaseFlag: Flag = { short: "d", value: "name", help: "Only this database" };
export const appsFlag: Flag = {
  short: "a",
  value: "app,...",
  repeats: true,
  help: "Only these apps",
};

interface SessionOptions {
  config: MigrationConfig;
  root: string;
  terminal: MigrationTerminal;
  /** The package that generated files import from, if it is not @crax/db. */
  typesFrom: string | undefined;
}

/** One run of a command: its arguments, the project, and the databases opened so far. */
export class Session {
  readonly args: Arguments;
  readonly terminal: MigrationTerminal;
  readonly typesFrom: string | undefined;
  readonly apps: readonly App[];
  readonly #settings: Map<string, Settings>;
  readonly #opened = new Map<string, Database>();

  constructor(args: Arguments, { config, root, terminal, typesFrom }: SessionOptions) {
    this.args = args;
    this.terminal = terminal;
    this.typesFrom = typesFrom;
    this.apps = resolveApps(config.apps ?? [], root);
    if (!config.databases) throw new MigrationError('Cannot run: the config has no "databases"');
    this.#settings = parseDatabases(config.databases);
    for (const settings of this.#settings.values()) {
      if (settings.engine === "sqlite" && settings.name !== ":memory:") {
        settings.name = resolve(root, settings.name);
      }
    }
  }

  get listed(): string[] {
    return this.apps.map(({ name }) => name);
  }

  get allDatabases(): string[] {
    return [...this.#settings.keys()];
  }

  /** The apps named by --apps or by `words`, or else all. */
  chosenApps(words: readonly string[] = []): string[] {
    const names = [...this.args.all("apps"), ...words].flatMap((list) => list.split(","));
    for (const name of names) requireAmong(name, { known: this.listed, noun: "app" });
    return names.length > 0 ? [...new Set(names)] : this.listed;
  }

  /** The database named by --database, or else all. */
  chosenDatabases(): string[] {
    const name = this.args.get("database");
    return name === undefined ? this.allDatabases : [this.database(name).name];
  }

  /** Connects on first use. */
  database(name: string): Database {
    requireAmong(name, { known: this.allDatabases, noun: "database" });
    const database = this.#opened.get(name) ?? new Database(name, this.#settings.get(name)!);
    this.#opened.set(name, database);
    return database;
  }

  /** False for a SQLite file that is not there, which only reading should not create. */
  exists(name: string): boolean {
    const settings = this.#settings.get(name)!;
    return settings.engine !== "sqlite" || existsSync(settings.name);
  }

  /** Goes on only if --yes was given or the user agrees. */
  async confirm(loss: string): Promise<void> {
    if (this.args.has("yes")) return;
    if (!this.terminal.ask) {
      throw new MigrationError(`${loss}\nNothing was changed. Give --yes to go on`);
    }
    const answer = await this.terminal.ask(`${loss}\nGo on? [y/N]`);
    if (!isYes(answer)) throw new MigrationError("Stopped: nothing was changed");
  }

  async close(): Promise<void> {
    await Promise.all([...this.#opened.values()].map((database) => database.close()));
  }
}

function requireAmong(name: string, { known, noun }: { known: string[]; noun: string }): void {
  if (known.includes(name)) return;
  throw new UsageError(
    `Cannot find ${noun} "${name}": the config has ${known.join(", ") || "none"}`,
  );
}

export function isYes(answer: string | undefined): boolean {
  return /^y(es)?$/i.test(answer?.trim() ?? "");
}

export function shortPath(path: string): string {
  const short = relative(process.cwd(), path);
  return short.startsWith("..") ? path : short;
}
