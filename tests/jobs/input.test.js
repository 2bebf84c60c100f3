import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { connect } from "@crax/db";
import { job, JobInputError, runJobs, StoredJob } from "@crax/jobs";
import * as v from "valibot";
import { z } from "zod";
import { onSqlite } from "./support.js";

onSqlite("a job's input", () => {
  test("is checked when it is enqueued, and transformed once", async () => {
    const ran = [];
    const input = v.object({ count: v.pipe(v.string(), v.transform(Number)) });
    const count = job("count", { input }, (given) => ran.push(given));
    await assert.rejects(count.enqueue({ count: 1 }), JobInputError);
    await assert.rejects(count.enqueueMany([{ count: "1" }, {}]), /job "count": "input.count"/);
    await count.enqueue({ count: "2" });
    await runJobs({ jobs: [count] });
    assert.deepEqual(ran, [{ count: 2 }]);
  });

  test("arrives as it was given, or is refused", async () => {
    const ran = [];
    const echo = job("echo", { input: z.unknown(), maxSize: 500 }, (given) => ran.push(given));
    const values = [
      undefined,
      null,
      "\0\ud800",
      [new Date(5), 2n ** 70n, new Uint8Array([0, 255]), undefined],
      { $date: "text", $$bytes: { $undefined: true } },
      JSON.parse('{"__proto__": {"$bigint": "1"}}'),
    ];
    await echo.enqueueMany(values);
    await runJobs({ jobs: [echo] });
    assert.deepEqual(ran, values);
    for (const value of [new Map(), NaN, () => {}, new Date(NaN), new URL("file:///")]) {
      await assert.rejects(echo.enqueue({ a: [value] }), /"input.a.0" cannot be stored/);
    }
    const circle = [];
    circle.push(circle);
    await assert.rejects(echo.enqueue(circle), /holds itself/);
    await assert.rejects(echo.enqueue("x".repeat(500)), /502 characters, and "maxSize" is 500/);
  });

  test("in rows of format 1 still runs, and holds its unique key", async () => {
    const sql = readFileSync(new URL("format-1.sql", import.meta.url), "utf8");
    await StoredJob.query.execute(sql);
    const ran = [];
    const options = { input: z.unknown(), unique: () => 7 };
    const sample = job("sample", options, (input, { context }) => ran.push(input, context));
    assert.equal(await sample.enqueue(), "01941f29-7c00-7000-8000-000000000001");
    await runJobs({ jobs: [sample] });
    assert.deepEqual(ran, [
      { at: new Date(0), big: 5n, bytes: new Uint8Array([1, 2]), none: undefined, $own: [1, "a"] },
      { "X-Request-ID": "r" },
    ]);
  });
});

test("wrong options are named", async () => {
  const run = () => {};
  assert.throws(() => job("a b", {}, run), /its name must be/);
  assert.throws(() => job("a", { retry: 1 }, run), /"retry" is not an option/);
  assert.throws(() => job("a", { timeout: 2 ** 31 }, run), /"timeout" must be an integer/);
  assert.throws(() => job("a", { schedule: { cron: "* * * * *", tz: "UTC" } }, run), /"tz"/);
  assert.throws(() => job("a", run), /options must be an object/);
  const plain = job("a", {}, run);
  await assert.rejects(plain.enqueue({ delay: 5 }), /takes no input/);
  await assert.rejects(plain.enqueue(undefined, { delay: NaN }), /"delay" must be/);
  await assert.rejects(plain.enqueue(undefined, { context: { a: 1 } }), /only strings/);
  await assert.rejects(job("a", { unique: run }, run).enqueue(), /key from "unique"/);
});

test("a missing table is explained", async () => {
  const databases = await connect({ default: "sqlite::memory:" });
  await assert.rejects(job("a", {}, () => {}).enqueue(), /Turn "jobs" on/).finally(databases.close);
});
