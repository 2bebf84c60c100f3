import assert from "node:assert/strict";
import { test } from "node:test";
import { job, StoredJob } from "@crax/jobs";
import { z } from "zod";
import { Schedule } from "../../jobs/worker/schedules.ts";
import { until } from "../support/loopback.js";
import { onSqlite } from "./support.js";

const scheduleOf = (schedule) => new Schedule(job("tick", { schedule }, () => {})["~definition"]);

/** The UTC times of the runs in five hours, with the process restarted every ten minutes. */
async function runsFrom(start, schedule) {
  await StoredJob.query.everyRow().delete();
  for (let minutes = 0; minutes < 300; minutes += 10) {
    const now = new Date(Date.parse(start) + minutes * 60_000);
    const restarted = scheduleOf(schedule);
    await restarted.register(now);
    await restarted.tick(now);
  }
  const times = await StoredJob.query.orderBy("run_at").pluck("run_at");
  return times.map((time) => time.toISOString().slice(11, 16));
}

onSqlite("a schedule", ({ work }) => {
  const berlin = (cron) => ({ cron, timeZone: "Europe/Berlin" });

  test("runs once when its time comes twice, and an interval keeps its pace", async () => {
    assert.deepEqual(await runsFrom("2025-10-25T22:50Z", berlin("30 2 * * *")), ["00:30"]);
    const hourly = await runsFrom("2025-10-25T22:50Z", berlin("0 * * * *"));
    assert.deepEqual(hourly, ["23:00", "00:00", "01:00", "02:00", "03:00"]);
  });

  test("runs at the jump when its time is skipped, and an interval keeps its pace", async () => {
    assert.deepEqual(await runsFrom("2025-03-29T22:50Z", berlin("30 2 * * *")), ["01:00"]);
    const hourly = await runsFrom("2025-03-29T22:50Z", berlin("0 * * * *"));
    assert.deepEqual(hourly, ["23:00", "00:00", "01:00", "02:00", "03:00"]);
  });

  test("is in UTC unless it names a zone, and counts from when it was changed", async () => {
    assert.deepEqual(await runsFrom("2025-01-01T00:00Z", { cron: "0 3 * * *" }), ["03:00"]);
    assert.deepEqual(await runsFrom("2025-02-01T00:00Z", { cron: "0 4 * * *" }), ["04:00"]);
  });

  test("is run by a worker, with its input", async () => {
    const ran = [];
    const options = { input: z.int(), schedule: { cron: "* * * * * *", input: 7 } };
    await work([job("tick", options, (input, { runAt }) => ran.push([input, runAt % 1000]))]);
    assert.deepEqual(await until(() => ran[0]), [7, 0]);
  });

  test("that is wrong stops the worker from starting", async () => {
    const wrong = [
      { cron: "61 * * * *" },
      { cron: "0 0 30 2 *" },
      { cron: "0 0 * * *", timeZone: "Mars/Olympus" },
      { cron: "0 0 * * *", input: 1 },
    ];
    for (const schedule of wrong) {
      await assert.rejects(
        work([job("tick", { schedule }, () => {})]),
        /Cannot schedule job "tick"/,
      );
    }
  });
});
