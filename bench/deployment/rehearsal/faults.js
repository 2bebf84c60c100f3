// Restarts and outages. Each check throws, or returns a line on what it saw.
import assert from "node:assert/strict";
import { delay, until } from "../../../tests/support/loopback.js";
import { assertStored, startLoad } from "./load.js";
import { openListeners } from "./sharing.js";

const count = (number) => number.toLocaleString("en");

export async function rollingRestart({ visitor, instances, postgres, restarts, rate, figures }) {
  const listeners = await openListeners(visitor);
  const load = startLoad(visitor, { rate });
  await load.reaches(instances);
  for (let turn = 0; turn < restarts; turn++) {
    const instance = instances[turn % instances.length];
    assert.equal(await instance.stop("SIGTERM"), 0);
    assert.doesNotMatch(instance.program.output, /Error/);
    await instance.start();
    await load.reaches(instances);
  }
  const { reads, acknowledged, failures } = await load.stop();
  const requests = count(reads + acknowledged.length + failures.length);
  figures.push(`${failures.length} of ${requests}`);
  assert.deepEqual(failures, [], `${failures.length} of ${requests} requests failed: ${failures}`);
  await assertStored(postgres, acknowledged);
  assert.deepEqual(listeners.map(({ end }) => end), [1001, 1001, "complete", "complete"]);
  return `${restarts} rolling restarts fail none of ${count(reads)} GETs and ` +
    `${count(acknowledged.length)} POSTs, and end sockets and event streams cleanly`;
}

export async function crashes({ visitor, instances, postgres, figures }) {
  const load = startLoad(visitor);
  await load.reaches(instances);
  assert.equal(await instances[0].stop("SIGKILL"), "SIGKILL");
  await load.reaches(instances.slice(1));
  await instances[0].start();
  await load.reaches(instances);

  await postgres.crash();
  for (const instance of instances) {
    assert.deepEqual((await instance.readiness()).checks, { database: "failed", redis: "ok" });
  }
  await until(() => load.tally.failures.some((failure) => failure.endsWith(": 500")));
  await postgres.start();
  await load.reaches(instances);

  const { acknowledged, failures } = await load.stop();
  await assertStored(postgres, acknowledged);
  figures.push(`0 of ${count(acknowledged.length)}`);
  return `after kill -9 of an instance and a crash of PostgreSQL, all ` +
    `${count(acknowledged.length)} acknowledged writes are there once ` +
    `(${failures.length} other requests got an error)`;
}

export async function redisOutage({ visitor, instances, redis }) {
  const statuses = async (path, options) =>
    (await visitor.onEach(() => visitor.send(path, options))).map(({ status }) => status);
  const anonymous = { headers: { cookie: "" } };
  const listeners = await openListeners(visitor);
  await redis.stop();
  // Refused before the site's own middleware, so these do not name their instance.
  for (let turn = 0; turn < 4; turn++) assert.equal((await visitor.send("/account")).status, 503);
  assert.deepEqual(await statuses("/limited", anonymous), [503, 503]);
  assert.deepEqual(await statuses("/news", { ...anonymous, body: "lost" }), [503, 503]);
  assert.deepEqual(await statuses("/", anonymous), [200, 200]);

  await redis.start();
  for (const instance of instances) await until(instance.isReady);
  assert.deepEqual(await statuses("/account"), [200, 200]);
  await until(async () => {
    await visitor.send("/news", { body: "back" });
    await delay(50);
    return listeners.every(({ messages }) => messages.includes("back"));
  });
  return "without Redis, what needs it gets 503; logins and open subscriptions then resume";
}
