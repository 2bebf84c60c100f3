import process from "node:process";
import { parseArgs } from "node:util";
import { databaseCommands, runDatabaseCommand } from "@crax/db/migrations";
import { worker } from "../jobs/worker-command.ts";
import { nearestName } from "../nearest-name.ts";
import { columns, type Command, CommandError, type Flag, print, UsageError } from "./command.ts";
import { createsuperuser } from "./createsuperuser.ts";
import { init } from "./init.ts";
import { loadProject } from "./load.ts";
import { openapi, routes } from "./routes.ts";
import { startapp } from "./startapp.ts";

const commands = new Map(
  Object.entries({ init, startapp, routes, openapi, createsuperuser, worker }),
);

const EXPECTED_ERROR =
  /^(?:CraxConfig|Database|DatabaseConfig|Migration|FieldValue|\w+Violation)Error$/;

const indented = (rows: string[][]) => columns(rows).map((line) => "  " + line).join("\n");

function overview(): string {
  const own = [...commands].map(([name, { summary }]) => [name, summary]);
  return `Usage: crax [--config <file>] <command> [options]

${indented([...own, ...Object.entries(databaseCommands)])}

Each command takes --help.`;
}

function helpOf(name: string, { summary, word, flags }: Command): string {
  const all: Record<string, Flag> = {
    ...flags,
    ...name !== "init" &&
      { config: { value: "file", help: "In place of the nearest crax.config.ts" } },
    help: { help: "Show this help" },
  };
  const rows = Object.entries(all)
    .map(([flag, { value, help }]) => [`--${flag}${value ? ` <${value}>` : ""}`, help]);
  return `Usage: crax ${name}${word ? " " + word : ""} [options]\n\n${summary}.\n\n${
    indented(rows)
  }`;
}

/** Takes `--config` out from wherever it stands, since a task may put it before the command. */
function splitConfig(line: readonly string[]): { configFile?: string; rest: string[] } {
  const rest = [];
  let configFile;
  for (let at = 0; at < line.length; at++) {
    const match = /^--config(?:=(.*))?$/s.exec(line[at]!);
    if (!match) rest.push(line[at]!);
    else if (!(configFile = match[1] ?? line[++at])) throw new UsageError("--config needs a file");
  }
  return { configFile, rest };
}

function parse(args: string[], name: string) {
  const { flags } = commands.get(name)!;
  const options = Object.fromEntries(
    Object.entries(flags).map(([flag, { value }]) =>
      [flag, { type: value ? "string" : "boolean", multiple: true }] as const
    ),
  );
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw new UsageError(`${(error as Error).message.split(/\.\s/)[0]}: see crax ${name} --help`);
  }
}

async function runOwn(name: string, { configFile, rest }: ReturnType<typeof splitConfig>) {
  const command = commands.get(name)!;
  const { values, positionals } = parse(rest, name);
  const extra = positionals[command.word ? 1 : 0];
  if (extra !== undefined) throw new UsageError(`Unexpected argument: see crax ${name} --help`);
  if (command.word?.startsWith("<") && positionals.length === 0) {
    throw new UsageError(`${command.word} is missing: see crax ${name} --help`);
  }
  const all = (flag: string) => [values[flag] ?? []].flat().map(String);
  await command.run({
    word: positionals[0],
    configFile,
    all,
    has: (flag) => flag in values,
    get: (flag) => all(flag).at(-1),
  });
}

async function dispatch(line: readonly string[]): Promise<number> {
  const { configFile, rest: words } = splitConfig(line);
  const isHelp = (word: string) => word === "--help" || word === "-h";
  const [name, ...rest] = words[0] === "help" ? [...words.slice(1), "--help"] : words;
  if (name === undefined) throw new UsageError(overview());
  if (isHelp(name)) await print(overview());
  else if (Object.hasOwn(databaseCommands, name)) {
    const options = { program: "crax", typesFrom: "@crax/crax" };
    if (rest.some(isHelp)) return await runDatabaseCommand([name, "--help"], options);
    const { apps, databases, root } = await loadProject(configFile);
    return await runDatabaseCommand([name, ...rest], {
      ...options,
      config: { apps, databases },
      root,
    });
  } else if (!commands.has(name)) {
    const nearest = nearestName(name, [...commands.keys(), ...Object.keys(databaseCommands)]);
    const hint = nearest ? `. Did you mean "${nearest}"?` : `\n\n${overview()}`;
    throw new UsageError(`Unknown command "${name}"${hint}`);
  } else if (rest.some(isHelp)) await print(helpOf(name, commands.get(name)!));
  else await runOwn(name, { configFile, rest });
  return 0;
}

/** Runs one command line, and gives its exit code: 0, 1 for a failure, 2 for a wrong line. */
export async function runCommandLine(line: readonly string[]): Promise<number> {
  // A reader such as `head` may leave early.
  process.stdout.on("error", (error) => {
    if (Object(error).code !== "EPIPE") throw error;
  });
  try {
    return await dispatch(line);
  } catch (error) {
    // A fault in the project's own code is shown whole, with its stack.
    const isExpected = error instanceof CommandError ||
      (error instanceof Error && (EXPECTED_ERROR.test(error.name) || "syscall" in error));
    console.error(isExpected ? error.message : error);
    return error instanceof UsageError ? 2 : 1;
  }
}
