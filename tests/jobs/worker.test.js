import assert from "node:assert/strict";
import { test } from "node:test";
import { context, runWithContext } from "@crax/context";
import { carryIntoJobs, job, pendingJobs, runJobs, StoredJob } from "@crax/jobs";
import { z } from "zod";
import { delay, gate, until } from "../support/loopback.js";
import { aborted, onSqlite, reaches, rowOf } from "./support.js";

onSqlite("a worker", ({ work, entries, errors }) => {
  test("gives each queue its own concurrency", async () => {
    const release = gate();
    const [wide, narrow, other] = ["wide", "narrow", "other"]
      .map((queue) => job(queue, { queue }, () => release));
    for (const each of [wide, narrow, other]) await each.enqueueMany(Array(5));
    const options = { concurrency: 3, queues: { narrow: 1 }, only: ["wide", "narrow"] };
    await work([wide, narrow, other], options);
    const running = StoredJob.query.where({ state: "running" });
    await until(async () => await running.count() === 4);
    await delay(100);
    const counts = await running.countBy("queue").finally(release.open);
    assert.deepEqual(Object.fromEntries(counts), { narrow: 1, wide: 3 });
    await until(() => entries.length === 10);
  });

  test("aborts a job at its time limit, and goes on without one that takes no notice", async () => {
    const options = { timeout: 20, retries: 0 };
    const polite = job("polite", options, (_, { signal }) => aborted(signal));
    const deaf = job("deaf", options, () => new Promise(() => {}));
    const ids = [await deaf.enqueue(), await polite.enqueue()];
    await work([polite, deaf], { concurrency: 1 });
    for (const id of ids) assert.match((await reaches(id, "failed")).error, /took over 20 ms/);
  });

  test("gives back what it has claimed ahead and cannot begin soon", async () => {
    const [release, ran] = [gate(), []];
    const step = job("step", { input: z.int() }, (at) => (ran.push(at), at === 20 && release));
    const all = Array.from({ length: 40 }, (_, at) => at);
    await step.enqueueMany(all);
    await work([step], { concurrency: 1, prefetch: 100, lease: 3000 });
    const untouched = StoredJob.query.where({ state: "ready", attempts: 0 });
    await until(async () => ran.length === 21 && await untouched.count() === 19).finally(
      release.open,
    );
    await until(() => entries.length === 40);
    assert.deepEqual([ran, await StoredJob.query.max("attempts")], [all, 1]);
  });

  test("spreads retries around a wait that doubles", async () => {
    const failing = job("failing", { backoff: 100_000 }, () => assert.fail());
    await failing.enqueueMany(Array(20));
    for (const wait of [100_000, 200_000]) {
      const start = Date.now();
      await runJobs({ jobs: [failing], allowFailures: true });
      const times = (await pendingJobs()).map(({ runAt }) => runAt.getTime());
      assert.ok(times[0] >= start + 0.75 * wait && times[19] <= Date.now() + 1.25 * wait);
      assert.ok(times[19] - times[0] > wait / 10);
    }
  });

  test("lets running jobs finish when it stops, and takes no more", async () => {
    const release = gate();
    const slow = job("slow", {}, () => release);
    const ids = [await slow.enqueue(), await slow.enqueue()];
    const worker = await work([slow], { concurrency: 1 });
    await reaches(ids[0], "running");
    setTimeout(release.open, 50);
    await worker.stop();
    assert.deepEqual(await StoredJob.query.orderBy("id").pluck("state"), ["done", "ready"]);
  });

  test("hands back a job that outlasts the shutdown, at no cost to its retries", async () => {
    const endless = job("endless", { retries: 0 }, (_, { signal }) => aborted(signal));
    const id = await endless.enqueue();
    const worker = await work([endless], { shutdownTimeout: 10 });
    await reaches(id, "running");
    await worker.stop();
    const { state, attempts, max_attempts } = await rowOf(id);
    assert.deepEqual([state, max_attempts - attempts], ["ready", 1]);
  });

  test("carries the request's ids into the job and its log, and nothing else", async () => {
    let seen;
    const traced = job("traced", {}, (_, run) => (seen = context.copy(), run.log("Half way")));
    const wrapped = [];
    await work([traced], { around: (run, next) => (wrapped.push(run.context.trace), next()) });
    const stopCarrying = carryIntoJobs(() => ({ trace: "t" }));
    const ids = { "X-Request-ID": "r", "X-Correlation-ID": "c" };
    const enqueue = () => traced.enqueue(undefined, { context: { tenant: "a" } });
    await runWithContext({ ...ids, "X-API-Key": "secret" }, enqueue).finally(stopCarrying);
    await until(() => entries.length === 2);
    assert.deepEqual([seen, wrapped], [{ ...ids, trace: "t", tenant: "a" }, ["t"]]);
    assert.deepEqual(
      entries.map((entry) => [entry.event, entry.message, entry.requestId, entry.correlationId]),
      [["log", "Half way", "r", "c"], ["done", undefined, "r", "c"]],
    );
    await reaches(await traced.enqueue(), "done");
    assert.deepEqual(seen, {});
  });

  test("is not misled by a hook that skips a job or hides its failure, nor stopped by its log", async () => {
    const failing = job("failing", { retries: 0 }, () => assert.fail("Broken"));
    const skipped = job("skipped", { retries: 0 }, () => {});
    await work([failing, skipped], {
      around: ({ name }, next) => name === "failing" && next().catch(() => {}),
      log: () => assert.fail("No log"),
    });
    assert.match((await reaches(await failing.enqueue(), "failed")).error, /Broken/);
    assert.match((await reaches(await skipped.enqueue(), "failed")).error, /did not call next/);
    await until(() => errors.length === 2);
  });

  test("records whatever a job throws", async () => {
    const thrown = [undefined, Object.create(null), Object.assign(new Error("Odd"), { stack: {} })];
    const odd = job("odd", { input: z.int(), retries: 0 }, (at) => Promise.reject(thrown[at]));
    await odd.enqueueMany(thrown.keys());
    await runJobs({ jobs: [odd], allowFailures: true });
    const stored = await StoredJob.query.where({ state: "failed" }).orderBy("id").pluck("error");
    assert.match(stored.join("|"), /^undefined\|.*\{\}\|Error: Odd$/);
  });

  test("refuses wrong options before it starts", async () => {
    const one = job("one", {}, () => {});
    await assert.rejects(work([one, job("one", {}, () => {})]), /two are named "one"/);
    await assert.rejects(work([one], { only: ["mial"] }), /no queue "mial". Known: default/);
    await assert.rejects(work([one], { queues: { mail: 0 } }), /"queues" must be/);
    await assert.rejects(work([one], { bullmq: {} }), /"bullmq" must be/);
  });

  test("a test runs delayed jobs and their offspring at once, and hears of failures", async () => {
    const ran = [];
    const step = job("step", { input: z.int() }, async (at) => {
      ran.push(at);
      if (at === 3) throw new RangeError("Too far");
      await step.enqueue(at + 1, { delay: at === 2 ? 60_000 : 0 });
    });
    await step.enqueue(1, { delay: 3_600_000 });
    assert.deepEqual((await runJobs({ jobs: [step] })).map(({ event }) => event), ["done", "done"]);
    assert.deepEqual((await pendingJobs()).map(({ name, input }) => [name, input]), [["step", 3]]);
    await assert.rejects(runJobs({ jobs: [step] }), RangeError);
    assert.deepEqual(ran, [1, 2, 3]);
    await assert.rejects(runJobs({ jobs: [] }), /"step": it is not a known job/);
  });
});
