import assert from "node:assert/strict";
import { test } from "node:test";
import { databaseEngine, onWakeUp, transaction, wakeUp } from "@crax/db";
import { until } from "../support/loopback.js";
import { eachEngine, using } from "./each-engine.js";

eachEngine("wake-ups", [], (context) => {
  test("come after the commit, and never after a rollback", async () => {
    const heard = [];
    const stops = [];
    for (const topic of ["kept", "undone"]) {
      stops.push(await onWakeUp(topic, () => heard.push(topic)));
    }
    await assert.rejects(transaction(() => (wakeUp("undone"), assert.fail())));
    await transaction(() => (wakeUp("kept"), assert.deepEqual(heard, [])));
    for (const stop of stops) await stop();
    assert.deepEqual([...new Set(heard)], ["kept"]);
    assert.equal(databaseEngine(), context.engine);
  });

  if (context.engine !== "postgres") return;
  test("reach other connections", async () => {
    let isAwake = false;
    const stop = await onWakeUp("far", () => isAwake = true);
    await using(context.url, () => (wakeUp("far"), until(() => isAwake))).finally(stop);
    assert.ok(isAwake);
  });
});
