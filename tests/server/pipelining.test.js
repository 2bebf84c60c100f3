import assert from "node:assert/strict";
import { test } from "node:test";
import { requestHead, until, withServer } from "../support/loopback.js";
import { runtime } from "../support/runtime.js";

// Only Node runs a request while the one before it is still being answered.
if (runtime === "node") {
  test("a client that leaves also ends the requests that wait for their turn", () => {
    const [started, aborted, cancelled] = [[], [], []];
    function app({ url, signal }) {
      started.push(url);
      signal.addEventListener("abort", () => aborted.push(url));
      return new Response(new ReadableStream({ cancel: () => void cancelled.push(url) }));
    }
    return withServer(app, {}, async ({ raw }) => {
      const client = raw(["/1", "/2", "/3"].map((path) => requestHead(`GET ${path}`)).join(""));
      await until(() => started.length === 3);
      client.socket.destroy();
      await until(() => cancelled.length === 3, 3000);
      assert.deepEqual(aborted.sort(), started);
    });
  });
}
