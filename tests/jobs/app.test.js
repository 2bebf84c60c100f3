import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { connect, Crax, job, serve, StoredJob } from "@crax/crax";
import {
  CRAX,
  crax,
  craxCommand,
  databases,
  SECRET,
  start,
  withClient,
  withFolder,
} from "../app/support.js";
import { gate, until } from "../support/loopback.js";

const quiet = { accessLog: false, auth: false, sessions: false, secret: SECRET };

test("jobs are off until the settings turn them on", async () => {
  await withClient(new Crax({ ...quiet, databases }), async (client) => {
    await assert.rejects(StoredJob.query.count(), /no such table/);
    await assert.rejects(client.runJobs(), /with "jobs" on/);
  });
  assert.throws(() => new Crax({ jobs: true }), /"jobs" needs a table.*"databases" is missing/);
  assert.throws(() => new Crax({ databases, jobs: { workers: true } }), /"jobs.worker"\?/);
});

test("a test lists and runs what a request has enqueued, with the request's id", async () => {
  const report = job("report", {}, () => {});
  const app = new Crax({ ...quiet, databases, debug: true, jobs: { include: [report] } });
  app.post("/", () => report.enqueue(undefined, { delay: 60_000 }));
  await withClient(app, async (client) => {
    const response = await client.post("/");
    assert.deepEqual((await client.pendingJobs()).map(({ id }) => id), [await response.text()]);
    const [{ event, requestId }] = await client.runJobs();
    assert.deepEqual([event, requestId], ["done", response.headers.get("x-request-id")]);
    assert.deepEqual(await client.pendingJobs(), []);
  });
});

test("the development server runs jobs, and lets them finish before its shutdown hook", async () => {
  const [started, release, steps] = [gate(), gate(), []];
  const slow = job("slow", {}, () => (started.open(), release));
  const app = new Crax({
    ...quiet,
    databases,
    debug: true,
    migrations: { apply: true },
    jobs: { include: [slow], log: ({ event }) => steps.push(event) },
    onShutdown: () => steps.push("hook"),
  });
  const server = await serve(app, { port: 0, signals: false });
  await slow.enqueue();
  await started;
  setTimeout(release.open, 200);
  await server.close();
  assert.deepEqual(steps, ["done", "hook"]);
});

test("crax worker runs an app's jobs.ts, and finishes its job on SIGTERM", () =>
  withFolder({
    "package.json": '{ "type": "module" }',
    "crax.config.ts": `export default {
      apps: ["notes"], jobs: true, sessions: false, migrations: { apply: true },
      databases: { default: "sqlite:app.sqlite" },
    };`,
    "notes/jobs.ts": `import process from "node:process";
      import { job } from "${CRAX}";
      export const slow = job("slow", { queue: "notes" }, (_, { log }) =>
        new Promise((resolve) => (process.on("SIGTERM", () => setTimeout(resolve, 50)), log("Begun"))));
      export const other = job("other", {}, () => {});`,
  }, async (cwd) => {
    const worker = start(craxCommand("worker", "--queue", "notes"), { cwd });
    const connected = await connect({ default: `sqlite:${cwd}/app.sqlite` });
    try {
      await until(() =>
        /jobs: other, slow/.test(worker.output) ||
        assert.equal(worker.child.exitCode, null, worker.errors), 60_000);
      await job("other", {}, () => {}).enqueue();
      await job("slow", { queue: "notes" }, () => {}).enqueue();
      await until(() => worker.output.includes("Begun"));
      // After child.kill(), Deno reports the signal in place of the exit code.
      process.kill(worker.child.pid, "SIGTERM");
      assert.equal(await worker.ended, 0, worker.errors);
      assert.deepEqual(await StoredJob.query.orderBy("id").pluck("state"), ["ready", "done"]);
    } finally {
      worker.child.kill("SIGKILL");
      await connected.close();
    }
  }));

test("crax worker says when jobs are off", () =>
  withFolder({ "crax.config.ts": "export default {};" }, async (cwd) => {
    const { code, errors } = await crax(["worker"], { cwd });
    assert.equal(code, 1);
    assert.match(errors, /"jobs" is not turned on/);
  }));
