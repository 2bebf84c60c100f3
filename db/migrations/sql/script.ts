import { stringLiteral } from "../../schema/literals.ts";
import type { Engine } from "../../schema/table.ts";
import { MigrationError } from "../error.ts";
import type { MigrationGraph } from "../plan/graph.ts";
import type { Action } from "../plan/plan.ts";
import { createHistorySql, historySql } from "../run/history.ts";
import { isAtomic } from "../run/migrate.ts";
import { progressAt } from "../run/stepwise.ts";
import { orphanGuards } from "./compile.ts";
import type { Guard, Step } from "./step.ts";

const preambles = {
  // Without .bail the shell would go on to drop a table whose copy had failed.
  sqlite: [".bail on", "pragma foreign_keys = off;"],
  postgres: ["set client_encoding = 'UTF8';", "set time zone 'UTC';"],
  mysql: [
    "set names utf8mb4 collate utf8mb4_bin;",
    "set time_zone = '+00:00', sql_mode = 'STRICT_ALL_TABLES,NO_ZERO_IN_DATE," +
    "ERROR_FOR_DIVISION_BY_ZERO,NO_AUTO_VALUE_ON_ZERO,NO_ENGINE_SUBSTITUTION';",
  ],
};

/** A statement that fails, quoting the problem. Only PostgreSQL has one meant for that. */
function guardSql(engine: Engine, { query, problem }: Guard): string {
  const message = stringLiteral(engine, problem);
  if (engine === "mysql") return `set sql_mode = if(exists (${query}), ${message}, @@sql_mode);`;
  if (engine === "sqlite") {
    return `select json_extract('{}', problem) from ` +
      `(select ${message} as problem where exists (${query}) limit 1);`;
  }
  const body = `begin if exists (${query}) then raise exception '%', ${message}; end if; end`;
  return `do ${body.includes("$crax$") ? stringLiteral(engine, body) : `$crax$ ${body} $crax$`};`;
}

function stepLines(engine: Engine, step: Step): string[] {
  const { action, label, needsConnection } = step;
  if (typeof action !== "string") throw new MigrationError("it has a data step, which is not SQL");
  if (needsConnection) throw new MigrationError(`${needsConnection}, which only migrate can do`);
  if (action === "") return step.guards?.map((guard) => guardSql(engine, guard)) ?? [];
  const guards = [...step.guards ?? [], ...step.assumes ?? []];
  const sql = action.trim().replace(/;$/, "");
  const isCompound = engine === "mysql" && step.handWritten && sql.includes(";");
  return [
    `\n-- ${label.replace(/\s+/g, " ")}`,
    ...guards.map((guard) => guardSql(engine, guard)),
    isCompound
      ? `delimiter $crax$\n${sql}\n$crax$\ndelimiter ;`
      : `${sql}${/(--|#).*$/.test(sql) ? "\n" : ""};`,
  ];
}

function orderGuards(engine: Engine, { graph, action }: ScriptOptions): Guard[] {
  const { node, direction } = action;
  const isUp = direction === "up";
  const needed = isUp ? node.dependencies.map((key) => graph.get(key)!) : [node];
  const barred = isUp ? [node] : graph.ordered.filter((n) => n.dependencies.includes(node.key));
  return [
    ...needed.map((other) => ({
      query: "select 1 from (select 1) as one " +
        `where not exists (${historySql(engine, other).find} and progress is null)`,
      problem: `${other.key} is not applied`,
    })),
    ...barred.map((other) => ({
      query: historySql(engine, other).find,
      problem: `${other.key} is applied`,
    })),
  ];
}

interface ScriptOptions {
  graph: MigrationGraph;
  action: Action;
}

/** A file for the engine's own shell that does what `migrate` would, checks and history included. */
export function script(engine: Engine, options: ScriptOptions): string {
  const { action } = options;
  const { node, direction, steps } = action;
  const history = historySql(engine, node);
  const isUp = direction === "up";
  const guards = (all: Guard[]) => all.map((guard) => guardSql(engine, guard));
  const start = [`${createHistorySql(engine)};`, ...guards(orderGuards(engine, options))];
  const body = isAtomic({ engine }, action)
    ? [
      engine === "sqlite" ? "begin immediate;" : "begin;",
      ...start,
      ...steps.flatMap((step) => stepLines(engine, step)),
      "",
      ...guards(orphanGuards(engine, steps)),
      `${isUp ? history.insert() : history.remove};`,
      "commit;",
    ]
    : [
      ...start,
      ...steps.flatMap((step, at) => [
        ...stepLines(engine, step),
        `${history[isUp && at === 0 ? "insert" : "update"](progressAt(action, at + 1))};`,
      ]),
      `\n${isUp ? history[steps.length > 0 ? "update" : "insert"]() : history.remove};`,
    ];
  // Outside a transaction, psql would go on after an error and record the migration as applied.
  const stops = engine === "postgres" && !node.transaction ? ["\\set ON_ERROR_STOP on"] : [];
  const title = `-- ${isUp ? "Applies" : "Reverts"} ${node.key} on ${engine}.`;
  return [title, ...stops, ...preambles[engine], ...body, ""].join("\n");
}
