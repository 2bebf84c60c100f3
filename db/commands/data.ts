import { resolve } from "node:path";
import { type DedicatedConnection, dedicatedConnection } from "../connections/dedicated.ts";
import { dumpTables, type PlacedTable } from "../dumps/dump.ts";
import { readLines, writeDump } from "../dumps/files.ts";
import { DumpReader, failLoad } from "../dumps/format.ts";
import { loadTables, type Target } from "../dumps/load.ts";
import { rowsText } from "../dumps/progress.ts";
import { matchColumns, occupied, refuseOutsiders } from "../dumps/targets.ts";
import { MigrationError } from "../migrations/error.ts";
import { findModels, type FoundModel, modelTables } from "../migrations/files/models.ts";
import { tableNames } from "../migrations/inspect/tables.ts";
import { parentsFirst } from "../migrations/plan/table.ts";
import { HISTORY_TABLE } from "../migrations/run/history.ts";
import { type Flag, UsageError } from "./arguments.ts";
import { type Command, databaseFlag, type Session } from "./command.ts";

type Connect = (database: string) => Promise<DedicatedConnection>;

/** Lends one session for each database, and ends them all, with any open transaction. */
async function withSessions(session: Session, work: (connect: Connect) => Promise<void>) {
  const opened = new Map<string, DedicatedConnection>();
  try {
    await work(async (name) => {
      const database = session.database(name);
      if (!session.exists(name)) {
        throw new MigrationError(
          `Cannot open database "${name}": it has no file yet (run migrate)`,
        );
      }
      if (!opened.has(name)) opened.set(name, await dedicatedConnection(database));
      return opened.get(name)!;
    });
    return 0;
  } finally {
    await Promise.all([...opened.values()].map((connection) => connection.release()));
  }
}

const quietFlag: Flag = { short: "q", help: "Show no progress" };

/** Progress goes where errors do, since a dump may go to standard output. */
function logOf({ args, terminal }: Session): (line: string) => void {
  return (line) => args.has("quiet") || terminal.warn(line);
}

/** The models that the command line names, by app, name or table, with their link tables. */
function chosenModels({ args, listed }: Session, models: readonly FoundModel[]): FoundModel[] {
  const named = (word: string) => {
    const found = models.filter(({ name, schema, apps, owner }) =>
      [name, schema.name, owner?.name, owner?.table, ...apps.map((app) => app.name)].includes(word)
    );
    if (found.length > 0 || listed.includes(word)) return found;
    throw new UsageError(`Cannot find "${word}": it is no app, model or table of the project`);
  };
  const excluded = args.all("exclude").flatMap((list) => list.split(",")).flatMap(named);
  const wanted = args.words.length > 0 ? args.words.flatMap(named) : models;
  return models.filter((model) => wanted.includes(model) && !excluded.includes(model));
}

async function dump(session: Session, connect: Connect): Promise<void> {
  const { args, terminal } = session;
  const models = await findModels(session.apps);
  const chosen = chosenModels(session, models);
  const tables: PlacedTable[] = [];
  for (const database of session.chosenDatabases()) {
    const own = parentsFirst(modelTables(chosen, { database }));
    if (own.length === 0) continue;
    const connection = await connect(database);
    for (const { name } of own) {
      const { schema } = chosen.find((m) => m.database === database && m.schema.name === name)!;
      tables.push({ database, connection, schema });
    }
    const known = [HISTORY_TABLE, ...modelTables(models, { database }).map(({ name }) => name)];
    const others = (await tableNames(connection)).filter((name) => !known.includes(name));
    if (others.length > 0 && args.words.length === 0) {
      terminal.warn(`Left out of ${database}, for lack of a managed model: ${others.join(", ")}`);
    }
  }
  const output = args.get("output");
  await writeDump(dumpTables(tables, logOf(session)), output && resolve(output));
  if (output) logOf(session)(`Wrote ${output}`);
}

/** Goes on only if the tables are empty, or the user has said what becomes of their rows. */
async function makeRoom(session: Session, targets: readonly Target[]): Promise<void> {
  const { args } = session;
  for (const [database, connection] of new Map(targets.map((t) => [t.database, t.connection]))) {
    const names = targets.filter((t) => t.database === database).map(({ schema }) => schema.name);
    const used = (await occupied(connection, names)).join(", ");
    if (!used || args.has("append")) continue;
    if (!args.has("replace")) failLoad(`there are rows in ${used} (give --replace or --append)`);
    await refuseOutsiders(connection, names);
    await session.confirm(`This deletes all data in database "${database}" in: ${used}.`);
  }
}

async function load(session: Session, connect: Connect): Promise<void> {
  const { args } = session;
  args.atMostOne("replace", "append");
  const [file, ...more] = args.words;
  if (!file || more.length > 0) throw new UsageError("Name one file, or - for standard input");
  if (file === "-" && args.has("replace") && !args.has("yes")) {
    throw new UsageError("--replace needs --yes when the dump is on standard input");
  }
  const only = args.has("database") && session.chosenDatabases();
  const models = await findModels(session.apps);
  const lines = readLines(file === "-" ? undefined : resolve(file));
  try {
    const reader = new DumpReader(lines);
    const targets: Target[] = [];
    const { tables } = await reader.header();
    for (const dumped of tables) {
      const { database, table } = dumped;
      if (only && !only.includes(database)) continue;
      const { schema } = models.find((m) => m.database === database && m.schema.name === table) ??
        failLoad(`no model has its table "${table}" in database "${database}"`);
      const columns = matchColumns(dumped, schema);
      targets.push({ database, connection: await connect(database), schema, dumped, columns });
    }
    await makeRoom(session, targets);
    const log = logOf(session);
    const [replaces, cutsTimes] = [args.has("replace"), args.has("cut-times")];
    await loadTables(reader, targets, { tables, replaces, cutsTimes, log });
    log(`Loaded ${rowsText(targets.reduce((sum, { dumped }) => sum + dumped.rows, 0))}`);
  } finally {
    await lines.return(undefined);
  }
}

export const dumpdata: Command = {
  summary: "Write the models' rows in a form that every engine loads",
  words: "[app|model...]",
  flags: {
    output: { short: "o", value: "file", help: "In place of standard output; .gz compresses" },
    exclude: { short: "e", value: "app|model,...", repeats: true, help: "Leave these out" },
    database: databaseFlag,
    quiet: quietFlag,
  },
  run: (session) => withSessions(session, (connect) => dump(session, connect)),
};

export const loaddata: Command = {
  summary: "Load what dumpdata wrote, all of it or nothing",
  words: "<file|->",
  flags: {
    replace: { help: "First delete the rows that its tables have" },
    append: { help: "Add to the rows that its tables have" },
    "cut-times": { help: "Let times lose the digits that their column cannot keep" },
    yes: { short: "y", help: "Do not ask before --replace" },
    database: databaseFlag,
    quiet: quietFlag,
  },
  run: (session) => withSessions(session, (connect) => load(session, connect)),
};
