import assert from "node:assert/strict";
import { test } from "node:test";
import { transaction } from "@crax/db";
import { cancelJob, job, jobCounts, PermanentJobError, retryJob, StoredJob } from "@crax/jobs";
import { z } from "zod";
import { Schedule } from "../../jobs/worker/schedules.ts";
import { delay, gate, until } from "../support/loopback.js";
import { aborted, onEachEngine, reaches, rowOf } from "./support.js";

const input = z.int();

function recording(name, options) {
  const ran = [];
  return [job(name, { input, ...options }, (value) => ran.push(value)), ran];
}

onEachEngine("jobs", ({ engine, work, entries, errors }) => {
  test("a job exists only if its transaction commits, and the commit wakes the worker", async () => {
    const [note, ran] = recording("note");
    await work([note], { pollInterval: 600_000 });
    const undone = (value) =>
      assert.rejects(
        transaction(() => note.enqueue(value).then(() => assert.fail("undo"))),
        /undo/,
      );
    await undone(1);
    const id = await transaction(async () => {
      await undone(2);
      const id = await note.enqueue(3);
      await delay(30);
      assert.deepEqual(ran, []);
      return id;
    });
    await reaches(id, "done");
    assert.deepEqual([ran, await StoredJob.query.count()], [[3], 1]);
  });

  test("three workers run each job once", async () => {
    const [note, ran] = recording("note");
    const all = Array.from({ length: 200 }, (_, at) => at);
    await Promise.all([work([note]), work([note]), work([note]), note.enqueueMany(all)]);
    await until(() => entries.length === 200);
    assert.deepEqual(ran.sort((a, b) => a - b), all);
    assert.deepEqual(await jobCounts(), [{ queue: "default", state: "done", count: 200 }]);
    assert.deepEqual(errors, []);
  });

  test("jobs run by priority, then in order, and not before their time", async () => {
    const [note, ran] = recording("note");
    await note.enqueueMany([2, 3, 4]);
    await note.enqueue(5, { priority: 1 });
    await note.enqueue(1, { priority: -1 });
    const far = await note.enqueue(0, { delay: 2 ** 32, priority: -5 });
    await work([note], { concurrency: 1, pollInterval: 600_000 });
    await until(() => ran.length === 5);
    const runAt = new Date(Date.now() + 100);
    const { finished_at } = await reaches(await note.enqueue(6, { runAt }), "done");
    assert.ok(finished_at >= runAt);
    assert.deepEqual([ran, (await rowOf(far)).state], [[1, 2, 3, 4, 5, 6], "scheduled"]);
  });

  test("a unique key holds while its job waits or runs", async () => {
    const release = gate();
    const sync = job("sync", { input, unique: (id) => id }, () => release);
    const ids = await Promise.all([1, 1, 1, 2].map((id) => transaction(() => sync.enqueue(id))));
    assert.equal(new Set(ids).size, 2);
    await sync.enqueueMany([1, 2, 3, 3]);
    assert.equal(await StoredJob.query.count(), 3);
    await work([sync]);
    await reaches(ids[0], "running");
    assert.equal(await sync.enqueue(1).finally(release.open), ids[0]);
    await reaches(ids[0], "done");
    assert.notEqual(await sync.enqueue(1), ids[0]);
  });

  test("a failing job is retried, kept with its error, and can be retried by hand", async () => {
    let isBroken = true;
    const flaky = job("flaky", { retries: 2, backoff: 1 }, () => {
      if (isBroken) throw new Error("no\0such\ud800file", { cause: "disk" });
    });
    const hopeless = job("hopeless", {}, () => Promise.reject(new PermanentJobError("Never")));
    await work([flaky, hopeless]);
    const id = await flaky.enqueue();
    const row = await reaches(id, "failed");
    assert.equal(row.attempts, 3);
    assert.match(row.error, /no.such.file[^]*Caused by: disk/);
    assert.equal((await reaches(await hopeless.enqueue(), "failed")).attempts, 1);
    isBroken = false;
    assert.equal(await retryJob(id), true);
    assert.equal((await reaches(id, "done")).attempts, 4);
    assert.deepEqual([await retryJob(id), await cancelJob(id), await retryJob("x")], [
      false,
      false,
      false,
    ]);
  });

  test("a dead worker's job runs again, unless it has used up its attempts", async () => {
    const [note, ran] = recording("note", { retries: 1 });
    const ids = [await note.enqueue(1), await note.enqueue(2)];
    for (const [at, id] of ids.entries()) {
      const held = { state: "running", attempts: at + 1, worker: "dead", expires_at: new Date() };
      await StoredJob.query.where({ id }).update(held);
    }
    await work([note]);
    await reaches(ids[0], "done");
    assert.match((await reaches(ids[1], "failed")).error, /lease ran out/);
    assert.deepEqual(ran, [1]);
  });

  test("a worker that has lost its lease records nothing", async () => {
    const release = gate();
    const slow = job("slow", { input }, (fails) => release.then(() => assert.ok(!fails)));
    await work([slow]);
    const ids = [await slow.enqueue(0), await slow.enqueue(1), await slow.enqueue(0)];
    for (const id of ids) await reaches(id, "running");
    await StoredJob.query.where("id", "in", ids.slice(0, 2)).increment({ attempts: 1 });
    release.open();
    await until(() => entries.length === 3);
    const eventOf = (id) => entries.find((entry) => entry.id === id).event;
    assert.deepEqual(ids.map(eventOf), ["lost", "lost", "done"]);
    assert.deepEqual(await StoredJob.query.orderBy("id").pluck("state"), [
      "running",
      "running",
      "done",
    ]);
  });

  test("heartbeats renew the lease, and bring word of a cancellation", async () => {
    const long = job("long", {}, (_, { signal }) => aborted(signal));
    await work([long], { lease: 900 });
    const id = await long.enqueue();
    const first = await reaches(id, "running");
    await until(async () => (await rowOf(id)).expires_at > first.expires_at);
    assert.equal(await cancelJob(id), true);
    await until(() => entries.length > 0);
    assert.deepEqual([entries[0].event, (await rowOf(id)).state], ["lost", "cancelled"]);
  });

  test("done jobs are pruned, and what this release cannot run is kept", async () => {
    const [note, ran] = recording("note", { keep: 0, retries: 0 });
    const unknown = await job("gone", {}, () => {}).enqueue();
    const stale = await job("note", { input: z.string(), retries: 0 }, () => {}).enqueue("old");
    const newer = await note.enqueue(1);
    await StoredJob.query.where({ id: newer }).update({ format: 2, expires_at: new Date(0) });
    const id = await note.enqueue(2);
    await work([note]);
    await until(async () => !await rowOf(id));
    const refused = await reaches(stale, "failed");
    assert.match(refused.error, /Cannot run job "note": "input": .*number/);
    assert.deepEqual([ran, refused.input], [[2], '"old"']);
    for (const id of [unknown, newer]) assert.equal((await rowOf(id)).state, "ready");
    assert.match(errors[0], /1 named "gone"/);
  });

  if (engine !== "sqlite") {
    test("a worker whose clock is ahead leaves a live lease alone", async () => {
      const [note, ran] = recording("note");
      const held = { state: "running", attempts: 1, expires_at: new Date(Date.now() + 600_000) };
      await StoredJob.query.where({ id: await note.enqueue(1) }).update(held);
      const due = await note.enqueue(2, { delay: 1 });
      const { now } = Date;
      Date.now = () => now() + 3_600_000;
      await work([note]).then(() => reaches(due, "done")).finally(() => Date.now = now);
      assert.deepEqual(ran, [2]);
    });
  }

  test("workers that share a schedule enqueue each run once", async () => {
    const hourly = job("hourly", { schedule: { cron: "0 * * * *" } }, () => {});
    const copies = [1, 2, 3].map(() => new Schedule(hourly["~definition"]));
    await Promise.all(copies.map((copy) => copy.register(new Date("2025-01-01T00:30Z"))));
    for (const time of ["00:59", "01:00", "01:01", "05:10"]) {
      await Promise.all(copies.map((copy) => copy.tick(new Date(`2025-01-01T${time}Z`))));
    }
    const times = await StoredJob.query.orderBy("run_at").pluck("run_at");
    assert.deepEqual(times, [new Date("2025-01-01T01:00Z"), new Date("2025-01-01T02:00Z")]);
  });
});
