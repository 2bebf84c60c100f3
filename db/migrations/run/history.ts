import type { DedicatedConnection } from "../../connections/dedicated.ts";
import { columnDefinition } from "../../schema/column-definition.ts";
import { createTableSql } from "../../schema/create-table.ts";
import { stringLiteral } from "../../schema/literals.ts";
import type { ColumnSchema, Engine } from "../../schema/table.ts";
import { MigrationError } from "../error.ts";
import { tableNames } from "../inspect/tables.ts";
import { Originals } from "../live/originals.ts";
import type { MigrationNode } from "../plan/graph.ts";

export const HISTORY_TABLE = "crax_migrations";

/** The version of its rows. Older releases pass over `replaced`, which has a version of its own. */
const FORMAT = 1;
const REPLACED: ColumnSchema = { name: "replaced", kind: "text", nullable: true };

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
      // Every session that writes it is in UTC, and MySQL before 8.0.24 lacks the usual default.
      {
        name: "applied_at",
        kind: "datetime",
        ...engine === "mysql" ? { defaultSql: "current_timestamp(3)" } : { default: { now: true } },
      },
      { name: "progress", kind: "text", nullable: true },
      REPLACED,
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
  if ((await tableNames(connection, [HISTORY_TABLE])).length === 0) return [];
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

type Keyed = Pick<MigrationNode, "app" | "id" | "checksum">;

async function ownRow(connection: DedicatedConnection, node: Keyed) {
  const { find } = historySql(connection.engine, node);
  return (await connection.query(find.replace("select 1", "select *"))).rows[0];
}

export async function readOriginals(connection: DedicatedConnection, node: Keyed) {
  return new Originals((await ownRow(connection, node))?.replaced as string | undefined);
}

/** Stores what is new with the migration's row. A history from an older release gains the column. */
export async function saveOriginals(
  connection: DedicatedConnection,
  { node, originals }: { node: Keyed; originals: Originals },
): Promise<void> {
  const { engine } = connection;
  const news = originals.takeNews();
  const row = news && await ownRow(connection, node);
  if (!row) return;
  if (!(REPLACED.name in row)) {
    await connection.script(
      `alter table ${HISTORY_TABLE} add ${columnDefinition(engine, REPLACED)}`,
    );
  }
  await connection.query(
    `update ${HISTORY_TABLE} set replaced = :news where app = :app and name = :id`,
    { news, app: node.app, id: node.id },
  );
}
