// What a team does with a database that it brings, step by step, for any schema.
import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { assertSameDump, dump } from "../shells.js";
import { applyEdit, edits } from "./edits.js";
import { readEverything, writeBack, writeRows } from "./rows.js";

const FILE = "blog/models.ts";
let copies = 0;

/** Runs inspectdb into the app, with an import that resolves from a temporary folder. */
export async function inspectInto(project, flags = "") {
  const typesFrom = import.meta.resolve("@crax/db");
  await project.ok(`inspectdb -a blog ${flags}`.trim(), { typesFrom });
  return project.read(FILE);
}

/** The app's models as they are now, by name. */
export function importModels(project) {
  const copy = `copies/${++copies}.ts`;
  project.write(copy, project.read(FILE));
  return import(pathToFileURL(join(project.root, copy)).href);
}

/** Marks the tables as adopted, after which nothing is left to migrate and nothing has drifted. */
export async function baseline(project) {
  await project.ok("makemigrations --baseline");
  assert.equal(await project.ok("makemigrations"), "No changes detected");
  return project.ok("check");
}

async function withModels(project, work) {
  const models = Object.values(await importModels(project));
  return project.connected(() => work(models));
}

const isManaged = ({ metadata }) => metadata.managed !== false;

export const read = (project) => withModels(project, (models) => readEverything(project, models));

export const rewrite = (project) => withModels(project, writeBack);

/** `given` has, by model, the values that its checks demand, or null to leave it out. */
export function write(project, given = {}) {
  return withModels(project, async (models) => {
    const chosen = models.filter((model) => isManaged(model) && given[model.name] !== null);
    for (const model of chosen) await writeRows(model, models, given[model.name]);
    return chosen.length;
  });
}

// Renaming what these name is refused, or outdates a model that migrations leave alone.
const programs = {
  sqlite: "select sql as text from sqlite_master where type = 'view'",
  postgres: `select prosrc as text from pg_proc where pronamespace = 'public'::regnamespace
    union all select encode(tgargs, 'escape') from pg_trigger
    union all select attname from pg_attribute join pg_class on oid = attrelid
    where attinhcount > 0 and attnum > 0 and not relispartition`,
  mysql:
    `select view_definition as text from information_schema.views where table_schema = database()
    union all select action_statement from information_schema.triggers where trigger_schema = database()`,
};

// MySQL has no foreign keys on these.
const UNLINKABLE = `select table_name as name from information_schema.tables
  where table_schema = database() and (engine <> 'InnoDB' or create_options like '%partitioned%')`;

/** Makes one kind of change to every table that can take it. Gives how many it changed. */
export async function migrate(project, kind) {
  const { engine, sql } = project;
  const text = (await sql(programs[engine])).map((row) => row.text).join().toLowerCase();
  const isNamed = (name) => text.includes(name.toLowerCase());
  const barred = engine === "mysql" && kind === "foreign key" ? await sql(UNLINKABLE) : [];
  const all = Object.values(await importModels(project)).filter(isManaged);
  const referrers = ({ tableName }) =>
    all.filter((m) => m.metadata.foreignKeys.some((key) => key.references.table === tableName));
  const [target] = all.filter(({ metadata }) => metadata.primaryKey.columns.length === 1)
    .sort((a, b) => referrers(b).length - referrers(a).length);
  const models = all.filter(({ tableName }) => !barred.some(({ name }) => name === tableName));
  const { source, flags, changed } = applyEdit(project.read(FILE), edits[kind], {
    models,
    target,
    isNamed,
  });
  if (changed === 0) return 0;
  const { ignoring } = edits[kind];
  const before = ignoring && await dump(project);
  project.write(FILE, source);
  assert.match(await project.ok(["makemigrations", ...flags]), /Wrote/);
  await project.ok("migrate");
  await project.ok("check");
  if (ignoring) {
    const [was, is] = [before, await dump(project)];
    assert.notDeepEqual(is.join("\n"), was.join("\n"), "the migration changed nothing");
    assertSameDump(...[is, was].map((lines) => lines.map((line) => line.replace(ignoring, ""))));
  }
  return changed;
}

export async function revert(project) {
  await project.ok("migrate -r blog/0001 --yes");
  await project.ok("check");
}
