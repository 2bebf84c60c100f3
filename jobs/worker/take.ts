import { databaseEngine, transaction } from "@crax/db";
import { FORMAT, type JobRow, StoredJob } from "../table/models.ts";

/** Rows to change, as the SQL after `from crax_job`. */
export interface Selection {
  readonly sql: string;
  readonly values: Readonly<Record<string, unknown>>;
  /** The index that gives the order. Were MySQL to sort instead, it would lock every candidate. */
  readonly index?: string;
  /** Waits for rows that others have locked, rather than passing over them. */
  readonly waits?: boolean;
}

export interface Change<Column extends keyof JobRow> {
  /** The SQL after `set`. */
  readonly set: string;
  readonly values: Readonly<Record<string, unknown>>;
  readonly returning: readonly Column[];
}

/** The jobs that are next in a queue, of those that this worker can run. */
export function nextIn(queue: string, names: readonly string[], limit: number): Selection {
  return {
    sql: `where state = 'ready' and queue = :queue and format = ${FORMAT} and name in (:names) ` +
      `order by priority, run_at, id limit ${limit}`,
    values: { queue, names },
    index: "crax_job_next_idx",
  };
}

function selectIds({ sql, index }: Selection): string {
  const hint = index && databaseEngine() === "mysql" ? ` force index (${index})` : "";
  return `select id from crax_job${hint} ${sql}`;
}

function lockIds(selection: Selection): string {
  if (databaseEngine() === "sqlite") return selectIds(selection);
  return `${selectIds(selection)} for update${selection.waits ? "" : " skip locked"}`;
}

/** Locks the selected rows for `work`. Finding none costs one read, and no transaction. */
export async function withRows<Result>(
  selection: Selection,
  work: (ids: string[]) => Promise<Result>,
): Promise<Result | undefined> {
  const { query } = StoredJob;
  if (!await query.fetchOne(selectIds(selection), selection.values)) return undefined;
  return await transaction(async () => {
    const rows = await query.fetchAll<{ id: string }>(lockIds(selection), selection.values);
    return rows.length > 0 ? await work(rows.map(({ id }) => id)) : undefined;
  }, { retries: 3 });
}

/** Changes the selected rows and gives them, in order. No two workers get the same row. */
export async function take<Column extends keyof JobRow>(
  selection: Selection,
  { set, values, returning }: Change<Column>,
): Promise<Pick<JobRow, Column>[]> {
  const { query } = StoredJob;
  const read = `select ${returning.join(", ")}`;
  const order = "order by priority, run_at, id";
  if (databaseEngine() === "postgres") {
    // The commit does not wait for the disk. If a crash undoes it, the rows are taken again.
    return await query.fetchAll(
      `with taken as (update crax_job set ${set} where id = any (array(${lockIds(selection)})) ` +
        `returning ${[...new Set([...returning, "priority", "run_at", "id"])].join(", ")}) ` +
        `${read}, set_config('synchronous_commit', 'off', true) from taken ${order}`,
      { ...selection.values, ...values },
    );
  }
  return await withRows(selection, async (ids) => {
    await query.execute(`update crax_job set ${set} where id in (:ids)`, { ...values, ids });
    return await query.fetchAll<JobRow>(`${read} from crax_job where id in (:ids) ${order}`, {
      ids,
    });
  }) ?? [];
}
