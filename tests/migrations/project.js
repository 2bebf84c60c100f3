import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { describe, test } from "node:test";
import { fileURLToPath } from "node:url";
import { connect } from "@crax/db";
import { runDatabaseCommand } from "@crax/db/migrations";
import { engines, throwawayDatabase } from "../support/databases.js";
import { scriptCommand } from "../support/runtime.js";
import { slowTest } from "../support/services.js";
import { plainClient, schemaOf } from "./schema.js";

export const cli = fileURLToPath(new URL("../../db/cli.ts", import.meta.url));
const shared = globalThis.craxTestModels = [];

/** A project in a temporary folder, with an empty database. */
export class Project {
  root = mkdtempSync(join(tmpdir(), "crax-migrations-"));
  #cleanups = [() => rmSync(this.root, { recursive: true, force: true })];

  static async use(engine, work, apps = ["blog"]) {
    const project = new Project();
    try {
      const database = await project.newDatabase(engine);
      Object.assign(project, { engine, database, sql: database.sql });
      project.config = { apps: [...apps], databases: { default: database.url } };
      for (const app of apps) mkdirSync(join(project.root, app));
      return await work(project);
    } finally {
      for (const cleanup of project.#cleanups.reverse()) await cleanup();
    }
  }

  /** Another empty database, with `sql()` through the bare driver. */
  async newDatabase(engine = this.engine) {
    const database = await throwawayDatabase(engine);
    this.#cleanups.push(database.drop);
    const { sql, close } = await plainClient(engine, database);
    this.#cleanups.push(close);
    return { ...database, sql, schema: () => schemaOf(engine, sql) };
  }

  write(path, text) {
    mkdirSync(dirname(join(this.root, path)), { recursive: true });
    writeFileSync(join(this.root, path), text);
  }

  read(path) {
    return readFileSync(join(this.root, path), "utf8");
  }

  files(app = "blog", folder = "default") {
    const path = join(this.root, app, "migrations", folder);
    return existsSync(path) ? readdirSync(path).filter((name) => name.includes(".")).sort() : [];
  }

  removeLastMigration() {
    rmSync(join(this.root, "blog/migrations/default", this.files().at(-1)));
  }

  /** Makes an app's models file export these models. */
  models(models, app = "blog") {
    const lines = [models].flat().map((model, at) =>
      `export const model${at} = globalThis.craxTestModels[${shared.push(model) - 1}];\n`
    );
    this.write(`${app}/models.mjs`, lines.join("") || "export {};\n");
  }

  /** Writes a migration by hand. `operations` is data or source text. */
  migration(key, operations, { after = [], ...rest } = {}) {
    const [app, id] = key.split("/");
    const head = JSON.stringify({ format: 1, dependencies: after, ...rest }).slice(0, -1);
    const list = typeof operations === "string" ? operations : JSON.stringify(operations);
    this.write(
      `${app}/migrations/default/${id}.mjs`,
      `export default ${head}, operations: ${list} };\n`,
    );
  }

  /** Runs a command in this process. With `answers` it has a terminal. */
  async run(line, { answers, database, ...options } = {}) {
    const lines = [];
    const print = (text) => void lines.push(text);
    const ask = answers && ((question) => (print(question), Promise.resolve(answers.shift())));
    const config = database
      ? { ...this.config, databases: { default: database.url } }
      : this.config;
    const args = Array.isArray(line) ? line : line.split(" ");
    const terminal = { print, warn: print, ask };
    const code = await runDatabaseCommand(args, { config, root: this.root, terminal, ...options });
    return { code, output: lines.join("\n") };
  }

  async ok(line, options) {
    const { code, output } = await this.run(line, options);
    assert.equal(code, 0, `${line}\n${output}`);
    return output;
  }

  async fails(line, pattern, { code: expected = 1, ...options } = {}) {
    const { code, output } = await this.run(line, options);
    assert.match(output, pattern);
    assert.equal(code, expected, output);
    return output;
  }

  /** Sets the models, then makes and applies the migration. */
  async evolve(models, flags = "") {
    this.models(models);
    await this.ok(
      Array.isArray(flags) ? ["makemigrations", ...flags] : `makemigrations ${flags}`.trim(),
    );
    await this.ok("migrate");
  }

  /** Runs `work` with models bound to the database. */
  async connected(work) {
    const databases = await connect(this.config.databases);
    try {
      return await work(databases);
    } finally {
      await databases.close();
    }
  }

  async applied() {
    const rows = await this.sql("select app, name from crax_migrations order by ordinal");
    return rows.map(({ app, name }) => `${app}/${name}`);
  }

  /** Starts the real command line in a process of its own. */
  start(...args) {
    this.write("crax.config.mjs", `export default ${JSON.stringify(this.config)};\n`);
    return start(...scriptCommand(cli, ...args, "--config", join(this.root, "crax.config.mjs")));
  }
}

export function start(program, args, { input = "", ...options } = {}) {
  const child = spawn(program, args, options);
  let output = "";
  child.stdout.on("data", (data) => output += data);
  child.stderr.on("data", (data) => output += data);
  child.stdin.on("error", () => {});
  child.stdin.end(input);
  const done = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code) => resolve({ code, output }));
  });
  return { child, done };
}

/** Defines a test for each engine, or for those in `only`. One that is `slow` spares the servers. */
export function onEngines(name, work, { only, apps, options: more, slow } = {}) {
  describe(name, () => {
    for (const { engine, options } of engines) {
      if (only && !only.includes(engine)) continue;
      test(
        engine,
        { timeout: 120_000, ...options, ...more, ...slow && engine !== "sqlite" && slowTest },
        () => Project.use(engine, work, apps),
      );
    }
  });
}

/** Defines a test whose subject is the same on every engine. */
export function onSqlite(name, work, apps) {
  test(name, { timeout: 120_000 }, () => Project.use("sqlite", work, apps));
}

/** The operation that creates a table with an automatic id. */
export function createTable(table, ...columns) {
  return {
    op: "createTable",
    table,
    columns: [{ name: "id", kind: "integer", autoIncrement: true }, ...columns],
    constraints: [{ type: "primaryKey", name: `${table}_pkey`, columns: ["id"] }],
  };
}
