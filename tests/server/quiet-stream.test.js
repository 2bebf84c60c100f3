import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { sse } from "@crax/responses";
import { delay, gate, requestHead, withServer } from "../support/loopback.js";
import { runtime } from "../support/runtime.js";

// Only Bun drops quiet connections by default, after 10 s; the others just get a short pause.
const QUIET = runtime === "bun" || process.env.CRAX_TEST_SLOW ? 20_000 : 1000;

test("a quiet event stream and a slow handler stay connected", { timeout: 60_000 }, () => {
  const wake = gate();
  async function* events() {
    yield "first";
    yield await wake;
  }
  const app = ({ url }) =>
    url.endsWith("/slow")
      ? wake.then((text) => new Response(text))
      : sse(events, { pingInterval: 0 });
  return withServer(app, {}, async ({ raw }) => {
    const clients = [raw(requestHead("GET /events")), raw(requestHead("GET /slow"))];
    await clients[0].read(/first/);
    await delay(QUIET);
    assert.deepEqual(clients.map(({ closed }) => closed), [false, false]);
    wake.open("second");
    for (const client of clients) await client.read(/second/);
  });
});
