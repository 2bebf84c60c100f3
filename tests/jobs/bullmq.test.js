import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { transaction } from "@crax/db";
import { cancelJob, job, StoredJob } from "@crax/jobs";
import * as library from "bullmq";
import { createClient } from "redis";
import { z } from "zod";
import { until } from "../support/loopback.js";
import { ownRedis, ownRedisTest } from "./own-redis.js";
import { onSqlite, reaches } from "./support.js";

describe("BullMQ", ownRedisTest(), () => {
  let redis, bullmq;
  before(async () => {
    redis = await ownRedis();
    bullmq = { library, client: createClient({ url: redis.url }) };
  });
  after(() => redis.crash());

  onSqlite("with the outbox", ({ work }) => {
    const ran = [];
    const note = job("note", { input: z.int(), queue: "a:b", backoff: 1 }, (value, { attempt }) => {
      if (value < 0 && attempt === 1) throw new Error("Once more");
      ran.push(value);
    });

    test("runs committed jobs by priority, with retries and cancellation", async () => {
      await work([note], { bullmq, only: [] });
      await transaction(() => note.enqueue(0).then(() => assert.fail())).catch(() => {});
      const ids = [
        await note.enqueue(2),
        await note.enqueue(1, { priority: -1000 }),
        await note.enqueue(9),
      ];
      for (const id of ids) await reaches(id, "relayed");
      await cancelJob(ids[2]);
      await work([note], { bullmq, concurrency: 1 });
      await reaches(await note.enqueue(-3, { priority: 1000 }), "done");
      assert.deepEqual(ran.splice(0), [1, 2, -3]);
    });

    test("loses nothing when Redis goes away and comes back empty", async () => {
      const options = { bullmq, lease: 1000 };
      const relay = await work([note], { ...options, only: [] });
      await reaches(await note.enqueue(1), "relayed");
      await redis.crash();
      await relay.stop();
      await note.enqueue(2);
      await work([note], options);
      await redis.start();
      await until(async () => await StoredJob.query.where({ state: "done" }).count() === 2);
      // The same worker must also outlive a restart.
      await redis.crash();
      await redis.start();
      await reaches(await note.enqueue(3), "done");
      assert.deepEqual(ran.splice(0).sort(), [1, 2, 3]);
    });

    test("leaves its jobs to the table when it is turned off, and stops without Redis", async () => {
      const relay = await work([note], { bullmq, lease: 300, only: [] });
      const id = await note.enqueue(1);
      await reaches(id, "relayed");
      await redis.crash();
      await (await work([note], { bullmq })).stop();
      await relay.stop();
      await work([note]);
      await reaches(id, "done");
    });
  });
});
