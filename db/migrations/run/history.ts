import type { DedicatedConnection } from "../../connections/dedicated.ts";
import { createTableSql } from "../../schema/create-table.ts";
import { stringLiteral } from "../../schema/literals.ts";
import type { Engine } from "../../schema/table.ts";
import { MigrationError } from "../error.ts";
import { FORMAT } from "../format.ts";
import { tableNames } from "../inspect/tables.ts";
import type { MigrationNode } from "../plan/graph.ts";

export const HISTORY_TABLE = "crax_migrations";

export type Direction = "up" | "down";

/** How far a migration without a transaction has come. */
export interface Progress {
  direction: Direction;
  /** The number of steps that are certainly done, and a hash of them. */
  done: number;
  hash: string;
  /** Set once the next step may have begun: a hash of its table before it, or "unknown". */
  started?: string;
}

export interface HistoryRow {
  key: string;
  app: string;
  checksum: string;
  appliedAt: string;
  progress?: Progress;
}

export function createHistorySql(engine: Engine): string {
  return createTableSql(engine, {
    name: HISTORY_TABLE,
    columns: [
      { name: "app", kind: "string", length: 100 },
      { name: "name", kind: "string", length: 100 },
      { name: "format", kind: "integer" },
      { name: "ordinal", kind: "integer" },
      { name: "checksum", kind: "string", length: 100 },
      { name: "applied_at", kind: "datetime", default: { now: true } },
      { name: "progress", kind: "text", nullable: true },
    ],
    primaryKey: { name: `${HISTORY_TABLE}_pkey`, columns: ["app", "name"] },
    uniques: [],
    checks: [],
    indexes: [],
    foreignKeys: [],
  }).replace("create table", "create table if not exists");
}

/** The applied migrations, oldest first. Reading creates nothing. */
export async function readHistory(connection: DedicatedConnection): Promise<HistoryRow[]> {
  if (!(await tableNames(connection)).includes(HISTORY_TABLE)) return [];
  const { rows } = await connection.query(`select * from ${HISTORY_TABLE} order by ordinal`);
  return rows.map((row) => {
    const key = `${row.app}/${row.name}`;
    if (Number(row.format) > FORMAT) {
      throw new MigrationError(`Cannot read the history: ${key} was applied by a newer @crax/db`);
    }
    return {
      key,
      app: String(row.app),
      checksum: String(row.checksum),
      appliedAt: (row.applied_at as Date).toISOString(),
      progress: row.progress ? JSON.parse(String(row.progress)) : undefined,
    };
  });
}

/** The statements that keep one migration's row. They have no parameters, to serve `--sql` too. */
export function historySql(engine: Engine, node: Pick<MigrationNode, "app" | "id" | "checksum">) {
  const text = (value: string) => stringLiteral(engine, value);
  const json = (progress?: Progress) => (progress ? text(JSON.stringify(progress)) : "null");
  const where = `where app = ${text(node.app)} and name = ${text(node.id)}`;
  return {
    find: `select 1 from ${HISTORY_TABLE} ${where}`,
    insert: (progress?: Progress) =>
      `insert into ${HISTORY_TABLE} (app, name, format, ordinal, checksum, progress)\n` +
      `select ${text(node.app)}, ${text(node.id)}, ${FORMAT}, coalesce(max(ordinal), 0) + 1, ` +
      `${text(node.checksum)}, ${json(progress)} from ${HISTORY_TABLE}`,
    update: (progress?: Progress) =>
      `update ${HISTORY_TABLE} set checksum = ${text(node.checksum)}, ` +
      `progress = ${json(progress)} ${where}`,
    remove: `delete from ${HISTORY_TABLE} ${where}`,
  };
}
