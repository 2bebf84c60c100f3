// Runs 10,000 jobs on three worker processes, while it kills and freezes workers and crashes servers
// of its own. Fails if a committed job is lost, a rolled-back one runs, or one runs twice without a fault.
//   node bench/jobs/faults.js [sqlite] [postgres] [mysql] [bullmq] [--jobs 10000] [--lease 5000]
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { connect, createTables, transaction } from "@crax/db";
import { jobsApp, StoredJob } from "@crax/jobs";
import { ownServer } from "../../tests/db/own-server.js";
import { ownRedis } from "../../tests/jobs/own-redis.js";
import { scriptCommand } from "../../tests/support/runtime.js";
import { fulfil, Order } from "./faults/ledger.js";
import { verdictOf } from "./faults/verdict.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    jobs: { type: "string", default: "10000" },
    lease: { type: "string", default: "5000" },
  },
});
const [total, lease] = [Number(values.jobs), Number(values.lease)];
const ENGINES = { sqlite: "sqlite", postgres: "postgres", mysql: "mysql", bullmq: "postgres" };
const PER_TRANSACTION = 20;
const TIME_LIMIT = 400_000;
const WORKER = fileURLToPath(new URL("faults/worker.js", import.meta.url));

/** Every fifth transaction is rolled back, and one that a crash breaks is not repeated. */
async function produce(progress) {
  for (let round = 0; progress.committed < total && !progress.isOver; round++) {
    const numbers = Array.from(
      { length: PER_TRANSACTION },
      (_, at) => round * PER_TRANSACTION + at,
    );
    await transaction(async () => {
      await Order.query.bulkInsert(numbers.map((number) => ({ number })));
      await fulfil.enqueueMany(numbers);
      if (round % 5 === 4) throw "undo";
    }).then(() => progress.committed += PER_TRANSACTION, (error) => error === "undo" || sleep(100));
    // Keeps pace with the faults, so that each one meets enqueueing too.
    await sleep(progress.committed > progress.allowed ? 100 : 10);
    while (progress.committed > progress.allowed + total / 20 && !progress.isOver) await sleep(50);
  }
}

async function trial(name, cleanups) {
  const folder = mkdtempSync(join(tmpdir(), "crax-faults-"));
  cleanups.push(() => rmSync(folder, { recursive: true }));
  const ledger = join(folder, "ledger");
  writeFileSync(ledger, "");
  const server = name === "sqlite" ? undefined : await ownServer(ENGINES[name]);
  cleanups.push(() => server?.remove());
  const redis = name === "bullmq" ? await ownRedis() : undefined;
  cleanups.push(() => redis?.crash());
  const database = server?.keys ?? `sqlite:${join(folder, "app.sqlite")}`;
  const databases = await connect({ default: database });
  cleanups.push(databases.close);
  await createTables([Order, ...jobsApp.models]);

  async function launch() {
    const command = scriptCommand(WORKER, JSON.stringify({ database, redis: redis?.url, lease }));
    const env = { ...process.env, LEDGER: ledger };
    const child = spawn(...command, { env, stdio: ["ignore", "pipe", "inherit"] });
    const exited = once(child, "exit");
    cleanups.push(() => (child.kill("SIGKILL"), exited));
    await Promise.race([once(child.stdout, "data"), exited]);
    if (child.exitCode !== null) throw new Error("A worker did not start");
    return { child, exited };
  }
  const workers = await Promise.all([launch(), launch(), launch()]);

  const replace = (signal) => async (at) => {
    workers[at].child.kill(signal);
    await workers[at].exited;
    workers[at] = await launch();
  };
  const restart = (target) => () => target.crash().then(() => sleep(500)).then(target.start);
  const actions = {
    kill: replace("SIGKILL"),
    stop: replace("SIGTERM"),
    async freeze(at) {
      workers[at].child.kill("SIGSTOP");
      await sleep(lease * 1.3);
      workers[at].child.kill("SIGCONT");
    },
    database: server && restart(server),
    redis: redis && restart(redis),
  };
  const plan = "kill database redis kill stop freeze kill redis database kill".split(" ")
    .filter((kind) => actions[kind]);

  const start = Date.now();
  const checkTime = () => {
    if (Date.now() - start > TIME_LIMIT) throw new Error(`${name} took over ${TIME_LIMIT} ms`);
  };
  const progress = { committed: 0, allowed: 0, isOver: false };
  const producing = produce(progress);
  cleanups.push(() => (progress.isOver = true, producing));
  const faults = [];
  const runCount = () => readFileSync(ledger, "latin1").split("\n").length;
  for (const [step, kind] of plan.entries()) {
    progress.allowed = total * (step + 1) / (plan.length + 1);
    const before = runCount();
    while (runCount() < Math.min(Math.max(progress.allowed, before + 50), total)) {
      await sleep(10), checkTime();
    }
    // The worker that began the latest job is the likeliest to be in the middle of one.
    const latest = Number(
      readFileSync(ledger, "latin1").trimEnd().split("\n").at(-1).split(" ")[1],
    );
    const at = Math.max(0, workers.findIndex(({ child }) => child.pid === latest));
    const fault = { kind, pid: workers[at].child.pid, start: Date.now() };
    await actions[kind](at);
    faults.push({ ...fault, end: Date.now() });
    console.error(
      `${name}, ${Math.round((Date.now() - start) / 1000)} s, ${runCount()} runs: ${kind}`,
    );
  }
  progress.allowed = total;
  await producing;
  const unfinished = StoredJob.query.where("state", "in", [
    "scheduled",
    "ready",
    "relayed",
    "running",
  ]);
  while (await unfinished.exists().catch(() => true)) await sleep(200), checkTime();

  const committed = new Set(await Order.query.pluck("number"));
  return {
    ...verdictOf(readFileSync(ledger, "latin1"), committed, faults),
    "not done": committed.size - await StoredJob.query.where({ state: "done" }).count(),
    "dead workers": workers.filter(({ child }) => child.exitCode !== null).length,
    faults: faults.length,
    seconds: Math.round((Date.now() - start) / 1000),
  };
}

const MUST_BE_ZERO = [
  "lost",
  "rolled back, yet run",
  "without a fault",
  "not done",
  "dead workers",
];
for (const name of positionals.length > 0 ? positionals : Object.keys(ENGINES)) {
  if (!ENGINES[name]) throw new Error(`Expected one of ${Object.keys(ENGINES).join(", ")}`);
  const cleanups = [];
  try {
    const result = await trial(name, cleanups);
    console.log(name, result);
    if (MUST_BE_ZERO.some((key) => result[key] !== 0)) process.exitCode = 1;
  } finally {
    for (const cleanup of cleanups.reverse()) await cleanup();
  }
}
