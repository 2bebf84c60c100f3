import process from "node:process";
import { messageOf } from "../migrations/error.ts";
import type { PackagedApp } from "../migrations/files/project.ts";
import { Arguments, columnsOfHelp, flagHelp, UsageError } from "./arguments.ts";
import { check } from "./check.ts";
import { type Command, type MigrationConfig, Session } from "./command.ts";
import { loadConfig } from "./config.ts";
import { dumpdata, loaddata } from "./data.ts";
import { history } from "./history.ts";
import { inspectdb } from "./inspectdb.ts";
import { makemigrations } from "./makemigrations.ts";
import { migrate } from "./migrate.ts";
import { createAll, dropAll } from "./tables.ts";
import { type MigrationTerminal, processTerminal } from "./terminal.ts";

/** Options of `runDatabaseCommand`. */
export interface DatabaseCommandOptions {
  /** The configuration. Without it, or with `--config`, a file is loaded. */
  config?: MigrationConfig;
  /** The folder that names in `config` resolve against, or that holds the file. Default: cwd. */
  root?: string;
  /** Apps to list before those of the configuration. */
  extraApps?: readonly PackagedApp[];
  /** What the user typed before the command, for the help. */
  program?: string;
  /** The package that written files import from, in place of `@crax/db`. */
  typesFrom?: string;
  /** Where to write and ask. Default: the process's own streams. */
  terminal?: MigrationTerminal;
}

const commands = new Map<string, Command>(Object.entries({
  makemigrations,
  migrate,
  history,
  check,
  inspectdb,
  dumpdata,
  loaddata,
  db_create_all: createAll,
  db_drop_all: dropAll,
}));

/** The name of each command, with a line that says what it does. */
export const databaseCommands: Readonly<Record<string, string>> = Object.fromEntries(
  [...commands].map(([name, { summary }]) => [name, summary]),
);

const commonFlags = {
  config: { value: "file", help: "The config file, in place of crax.config.ts" },
  help: { short: "h", help: "Show this help" },
};

function overview(program: string): string {
  return [
    `Usage: ${program} <command> [options]\n`,
    ...columnsOfHelp(Object.entries(databaseCommands)),
    `\nEach command takes --help.`,
  ].join("\n");
}

async function dispatch(
  line: readonly string[],
  options: DatabaseCommandOptions & { terminal: MigrationTerminal },
): Promise<number> {
  const { terminal, typesFrom, program = "@crax/db/cli", extraApps = [] } = options;
  // A task may put --config first, and leave the command to its user.
  const at = line[0] === "--config" ? 2 : line[0]?.startsWith("--config=") ? 1 : 0;
  const name = line[at];
  if (name === "--help" || name === "-h" || name === "help") {
    terminal.print(overview(program));
    return 0;
  }
  const command = commands.get(name ?? "");
  if (!command) {
    throw new UsageError(`${name ? `Unknown command "${name}"\n\n` : ""}${overview(program)}`);
  }
  const flags = { ...command.flags, ...commonFlags };
  const args = new Arguments(line.filter((_word, index) => index !== at), flags);
  if (args.has("help")) {
    const usage = [program, name, command.words, "[options]"].filter(Boolean).join(" ");
    terminal.print([`Usage: ${usage}\n\n${command.summary}.\n`, ...flagHelp(flags)].join("\n"));
    return 0;
  }
  if (args.words.length > 0 && !command.words) {
    throw new UsageError(`Unexpected argument "${args.words[0]}": see ${name} --help`);
  }
  const folder = options.root ?? process.cwd();
  const { config, root } = options.config && !args.has("config")
    ? { config: options.config, root: folder }
    : await loadConfig(folder, args.get("config"));
  const own = config.apps ?? [];
  const apps = Array.isArray(own) ? [...new Set([...extraApps, ...own])] : own;
  const session = new Session(args, { config: { ...config, apps }, root, terminal, typesFrom });
  try {
    return await command.run(session);
  } finally {
    await session.close();
  }
}

/**
 * Runs one command line, such as `["migrate", "--plan"]`, and gives its exit code: 0 for success,
 * 1 for a failure, 2 for a wrong command line. Errors are written to the terminal, never thrown.
 */
export async function runDatabaseCommand(
  args: readonly string[],
  options: DatabaseCommandOptions = {},
): Promise<number> {
  const own = options.terminal ? undefined : processTerminal();
  const terminal = options.terminal ?? own!;
  try {
    return await dispatch(args, { ...options, terminal });
  } catch (error) {
    terminal.warn(messageOf(error));
    return error instanceof UsageError ? 2 : 1;
  } finally {
    own?.close();
  }
}
