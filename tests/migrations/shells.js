// Each engine's own programs, for loading and dumping a database.
import assert from "node:assert/strict";
import { findProgram, skipWithout } from "../support/services.js";
import { start } from "./project.js";

function mysqlArguments({ url, name }) {
  const { hostname, port, username, password } = new URL(url);
  const secret = password ? [`-p${decodeURIComponent(password)}`] : [];
  const server = [`-h${hostname}`, `-P${port || 3306}`, `-u${username}`, ...secret];
  return [...server, "--default-character-set=utf8mb4", name];
}

/** By engine: the program that runs SQL from its input, and its arguments for a database. */
export const shells = {
  postgres: ["psql", ({ url }) => ["-X", "-q", "-v", "ON_ERROR_STOP=1", url]],
  sqlite: ["sqlite3", ({ name }) => [name]],
  mysql: ["mysql", mysqlArguments],
};

const dumpers = {
  postgres: ["pg_dump", ({ url }) => ["-T", "crax_migrations", url]],
  sqlite: ["sqlite3", ({ name }) => [name, ".dump"]],
  mysql: ["mysqldump", (database) => [
    ...["--skip-comments", "--skip-extended-insert", "--hex-blob", "--routines"],
    `--ignore-table=${database.name}.crax_migrations`,
    ...mysqlArguments(database),
  ]],
};

/** Test options that skip without the engine's programs. */
export function withPrograms(engine) {
  const missing = [shells[engine][0], dumpers[engine][0]].find((name) => !findProgram(name));
  return skipWithout(!missing, `${missing} is not on PATH`);
}

async function run([program, argumentsFor], database, input) {
  const { code, output } = await start(program, argumentsFor(database), { input }).done;
  assert.equal(code, 0, output.slice(-2000));
  return output;
}

export function load({ engine, database }, sql) {
  return run(shells[engine], database, sql);
}

/** The lines of the schema and the data, without the migration history. */
export async function dump({ engine, database }) {
  const text = await run(dumpers[engine], database);
  if (engine !== "sqlite") {
    return text.split("\n").filter((line) => !/^\\(un)?restrict /.test(line));
  }
  // SQLite dumps in the order of creation, and a table that was rebuilt was created last.
  return text.split(/(?<=;)\n(?=CREATE |INSERT INTO |DELETE FROM |COMMIT|PRAGMA )/)
    .filter((statement) => !/^(CREATE TABLE|INSERT INTO)[^(]*crax_migrations/.test(statement))
    .sort().flatMap((statement) => statement.split("\n"));
}

/** Fails with the first lines that only one of two dumps has. */
export function assertSameDump(actual, expected) {
  if (actual.join("\n") === expected.join("\n")) return;
  const only = (lines, others, mark) => {
    const known = new Set(others);
    return lines.filter((line) => !known.has(line)).slice(0, 8).map((l) => mark + l.slice(0, 300));
  };
  const lines = [...only(expected, actual, "- "), ...only(actual, expected, "+ ")];
  const at = expected.findIndex((line, at) => line !== actual[at]);
  assert.fail(`The dumps differ:\n${lines.join("\n") || `at ${expected[at]}\nis ${actual[at]}`}`);
}
