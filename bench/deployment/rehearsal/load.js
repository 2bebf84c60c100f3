import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import postgres from "postgres";
import { delay, until } from "../../../tests/support/loopback.js";
import { defer } from "../processes.js";

const CLIENTS = 16;

/**
 * Keeps logged-in GETs and POSTs going: from 16 clients that each wait for their answer, and
 * `rate` more a second that wait for nothing.
 */
export function startLoad(visitor, { rate = 0 } = {}) {
  const tally = { reads: 0, acknowledged: [], failures: [] };
  const writesByPid = new Map();
  const paced = new Set();
  let running = true;

  async function sendOne() {
    const token = Math.random() < 0.5 ? randomUUID() : undefined;
    const path = !token ? "/account" : Math.random() < 0.5 ? "/entries" : "/entries?transaction";
    const { status, pid } = await visitor.send(path, { body: token })
      .catch((error) => ({ status: error.message }));
    if (status !== (token ? 201 : 200)) {
      tally.failures.push(`${path}: ${status}`);
      return delay(20);
    }
    if (!token) return void tally.reads++;
    tally.acknowledged.push(token);
    writesByPid.set(pid, (writesByPid.get(pid) ?? 0) + 1);
  }

  const clients = Array.from({ length: CLIENTS }, async () => {
    while (running) await sendOne();
  });
  const timer = rate && setInterval(() => {
    const request = sendOne().finally(() => paced.delete(request));
    paced.add(request);
  }, 1000 / rate);

  async function stop() {
    running = false;
    clearInterval(timer);
    await Promise.all([...clients, ...paced]);
    return tally;
  }
  defer(stop);

  /** Waits until the current process of each instance has acknowledged 50 more writes. */
  function reaches(instances) {
    const writes = ({ program }) => writesByPid.get(program.pid) ?? 0;
    const goals = instances.map((each) => writes(each) + 50);
    return until(() => instances.every((each, index) => writes(each) >= goals[index]), 30_000)
      .catch(() => assert.fail(`An instance takes no writes: ${tally.failures.slice(-3)}`));
  }
  return { tally, stop, reaches };
}

/** Asks PostgreSQL itself, and not the site, whether each token is there exactly once. */
export async function assertStored(server, tokens) {
  const { host, port, user, password, name } = server.keys;
  const sql = postgres({ host, port, user, password, database: name, max: 1 });
  try {
    const rows = await sql`select token from entry`;
    const stored = new Set(rows.map(({ token }) => token));
    assert.deepEqual(tokens.filter((token) => !stored.has(token)), [], "Writes were lost");
    assert.equal(rows.length, stored.size, "Writes were repeated");
  } finally {
    await sql.end();
  }
}
