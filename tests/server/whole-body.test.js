import assert from "node:assert/strict";
import { test } from "node:test";
import { Router } from "@crax/routing";
import { delay, gate, requestHead, until, withServer } from "../support/loopback.js";
import { runtime } from "../support/runtime.js";

const head = (length) => requestHead("POST /", { "content-length": length });
const digits = (length) => "0123456789".repeat(length / 10);

test("a body is whole, however much of it came before the handler asked", async () => {
  for (const [early, late] of [[0, 20], [10, 10], [20, 0], [300_000, 300_000]]) {
    const [arrived, asked] = [gate(), gate()];
    const router = new Router().post("/", async (request) => {
      await arrived;
      const reading = request.text();
      asked.open();
      return `same=${await reading === digits(early + late)}.`;
    }).get("/", () => "next");
    await withServer(router, {}, async ({ raw }) => {
      const client = raw(head(early + late) + digits(early));
      await delay(30);
      arrived.open();
      await asked;
      client.write(digits(late));
      assert.match(await client.read(/same=\w+\./), /same=true/, `${early} and ${late}`);
      client.write(requestHead("GET /"));
      assert.match(await client.read(/next/), /next$/);
    });
  }
});

test("a read that outlasts the response never gives a part of the body", async () => {
  const outcome = gate();
  const router = new Router().post("/", (request) => {
    request.text().then(outcome.open, () => outcome.open("failed"));
    return "early";
  });
  await withServer(router, {}, async ({ raw }) => {
    const client = raw(head(20) + digits(10));
    // Deno and Bun may hold the answer back, or give the read up.
    await (runtime === "node" ? client.read(/early/) : delay(30));
    await client.write(digits(10));
    const result = await outcome;
    if (runtime === "node" || result !== "failed") assert.equal(result, digits(20));
  });
});

test("a body that came in several pieces before the handler asked is whole", () => {
  const arrived = gate();
  const router = new Router().post("/", async (request) => {
    await arrived;
    return `got=${await request.text()}.`;
  });
  return withServer(router, {}, async ({ raw }) => {
    const client = raw(head(9));
    for (const piece of ["abc", "def", "ghi"]) await client.write(piece).then(() => delay(20));
    arrived.open();
    assert.match(await client.read(/got=\w*\./), /got=abcdefghi\./);
  });
});

test("a read that outlasts the response fails when the client leaves", async () => {
  let outcome;
  const router = new Router().post("/", (request) => {
    request.text().then(() => outcome = "read", () => outcome = "failed");
    return "early";
  });
  await withServer(router, {}, async ({ raw }) => {
    const client = raw(head(20) + digits(10));
    await (runtime === "node" ? client.read(/early/) : delay(100));
    client.socket.destroy();
    assert.equal(await until(() => outcome, 3000), "failed");
  });
});
