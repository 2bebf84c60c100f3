import type { Database } from "../connections/database.ts";
import { Scope, scopes } from "../connections/scope.ts";
import { BEGIN_STREAM, type Connection, type Statement, STREAM_BATCH } from "../drivers/driver.ts";
import type { Row } from "../values/rows.ts";
import { attach, widened } from "./read.ts";
import { selectStatement } from "./select.ts";
import { type Selection, targetOf } from "./selection.ts";

// A stream holds a connection of the pool. If its relations waited for a second one, as many
// streams as the pool has connections would all wait for each other.

type Load = (rows: Row[]) => Promise<Row[]>;

function loadOn(
  database: Database,
  connection: Connection,
  work: () => Promise<Row[]>,
): Promise<Row[]> {
  return scopes.run(new Scope(database, connection, 0), work);
}

/** A cursor leaves its session free between batches. */
async function* onOneSession(
  database: Database,
  statement: Statement,
  load: Load,
): AsyncGenerator<Row[]> {
  const connection = await database.withDriver((driver) => driver.acquire());
  try {
    await database.withDriver(() => connection.script(BEGIN_STREAM));
    for await (const rows of database.streamOn(connection, statement, STREAM_BATCH)) {
      yield await loadOn(database, connection, () => load(rows));
    }
  } finally {
    let isBroken = false;
    try {
      await connection.script("rollback");
    } catch {
      isBroken = true;
    }
    await connection.release(isBroken);
  }
}

/** For each database, the session outside its pool that loads relations, with its users. */
const spares = new WeakMap<Database, { opening: Promise<Connection>; users: number }>();

async function onSpare(database: Database, work: () => Promise<Row[]>): Promise<Row[]> {
  const spare = spares.get(database) ??
    { opening: database.withDriver((driver) => driver.dedicated()), users: 0 };
  spares.set(database, spare);
  spare.users++;
  const forget = () => spares.get(database) === spare && spares.delete(database);
  try {
    return await loadOn(database, await spare.opening, work);
  } catch (error) {
    // The session may be lost, so nobody else is to join it.
    forget();
    throw error;
  } finally {
    if (--spare.users === 0) {
      forget();
      await spare.opening.then((connection) => connection.release(), () => {});
    }
  }
}

/** MySQL answers nothing else on a session until its stream has been read to the end. */
async function* besideSpare(
  database: Database,
  statement: Statement,
  load: Load,
): AsyncGenerator<Row[]> {
  let last: Row[] | undefined;
  for await (const rows of database.stream(statement, STREAM_BATCH)) {
    if (last) yield await onSpare(database, () => load(last!));
    last = rows;
  }
  // The stream has given its connection back, so a short one needs no spare.
  if (last) yield await load(last);
}

export async function* streamRows(selection: Selection): AsyncGenerator<Row, void> {
  const target = targetOf(selection);
  const [wide, added] = widened(selection);
  const statement = selectStatement(wide, target.engine);
  const load: Load = (rows) => attach(selection, rows, added);
  if (selection.attachments.length && !(target instanceof Scope) && target.engine !== "sqlite") {
    const read = target.engine === "postgres" ? onOneSession : besideSpare;
    for await (const rows of read(target, statement, load)) for (const row of rows) yield row;
    return;
  }
  for await (const rows of target.stream(statement, STREAM_BATCH)) {
    for (const row of await load(rows)) yield row;
  }
}
