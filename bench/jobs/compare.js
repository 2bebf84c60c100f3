// Throughput and pick-up delay on a PostgreSQL of its own, beside pg-boss and graphile-worker.
//   npm ci --prefix bench/peers
//   node bench/jobs/compare.js [--rounds 5] [--jobs 10000] [--concurrency 10]
import { fork } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { connect } from "@crax/db";
import { StoredJob } from "@crax/jobs";
import { ownServer } from "../../tests/db/own-server.js";
import { median, spread } from "../report/statistics.ts";

const number = (value) => ({ type: "string", default: String(value) });
const { values } = parseArgs({
  options: { rounds: number(5), jobs: number(10_000), concurrency: number(10) },
});
const [rounds, jobs, concurrency] = [values.rounds, values.jobs, values.concurrency].map(Number);
const [WARM_UP, SAMPLES] = [30, 150];

const contestants = {
  "Crax": { module: "./crax.js" },
  "Crax, prefetch": { module: "./crax.js", prefetch: 500 },
  "graphile-worker": { module: "../peers/graphile-worker.js" },
  "graphile-worker, batched": { module: "../peers/graphile-worker.js", batched: true },
  "pg-boss": { module: "../peers/pg-boss.js" },
};

async function launch(settings, cleanups) {
  const child = fork(new URL("contestant.js", import.meta.url), [JSON.stringify(settings)]);
  cleanups.push(() => child.kill("SIGKILL"));
  const answer = async () =>
    (await once(child, "message", { signal: AbortSignal.timeout(120_000) }))[0][0];
  await answer();
  return (...step) => (child.send(step), answer());
}

/** Each contestant gets a new database, and a process each to enqueue and to work. */
async function round(order, cleanups) {
  const server = await ownServer("postgres");
  cleanups.push(server.remove);
  const { user, password, host, port } = server.keys;
  const urlOf = (name) =>
    `postgres://${user}:${encodeURIComponent(password)}@${host}:${port}/${name}`;
  const databases = await connect({ default: server.keys });
  for (const at of order.keys()) {
    await StoredJob.query.execute(`create database queue${at}`);
    // The tests' server has an unusual style of dates, which the peers' driver cannot read.
    await StoredJob.query.execute(`alter database queue${at} set datestyle = 'ISO'`);
  }
  await databases.close();
  const entrants = await Promise.all(order.map(async (name, at) => {
    const settings = { ...contestants[name], url: urlOf(`queue${at}`), concurrency };
    const [producer, worker] = [await launch(settings, cleanups), await launch(settings, cleanups)];
    await producer("fill", jobs);
    return { name, producer, worker };
  }));
  for (const entrant of entrants) {
    entrant.rate = await entrant.worker("drain", jobs);
    console.error(`${entrant.name}: ${Math.round(entrant.rate)} jobs/s`);
  }
  // Taking turns job by job, all meet the same noise.
  for (let sent = 0; sent < WARM_UP + SAMPLES; sent++) {
    for (const { producer } of entrants) await producer("add"), await sleep(5);
  }
  for (const { name, rate, worker } of entrants) {
    const delays = (await worker("delays", WARM_UP + SAMPLES)).slice(WARM_UP);
    results[name].push({ rate, delays });
  }
}

const names = Object.keys(contestants);
const results = Object.fromEntries(names.map((name) => [name, []]));
for (let first = 0; first < rounds; first++) {
  const cleanups = [];
  try {
    await round(names.map((_, at) => names[(first + at) % names.length]), cleanups);
  } finally {
    for (const cleanup of cleanups.reverse()) await cleanup();
  }
}

console.table(Object.fromEntries(names.map((name) => {
  const rates = results[name].map(({ rate }) => rate);
  const delays = results[name].flatMap(({ delays }) => delays).sort((a, b) => a - b);
  return [name, {
    "jobs/s": Math.round(median(rates)),
    "spread, %": Math.round(spread(rates) * 100),
    "median delay, ms": Number(median(delays).toFixed(2)),
    "95th percentile, ms": Number(delays[Math.floor(delays.length * 0.95)].toFixed(2)),
  }];
})));
