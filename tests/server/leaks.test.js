import assert from "node:assert/strict";
import { test } from "node:test";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { Crax, endpoint } from "@crax/crax";
import { z } from "zod";
import { delay, requestHead, withServer } from "../support/loopback.js";

const REQUESTS = 20;
const CLOSE = { connection: "close" };

if (!globalThis.Bun) setFlagsFromString("--expose-gc");
const collect = globalThis.Bun ? () => Bun.gc(true) : runInNewContext("gc");

/** `makeApp` gets a function to call with each request, which must be freed once it is answered. */
function assertFreed(makeApp, { text = requestHead("GET /", CLOSE), ...options }) {
  const seen = [];
  const app = makeApp((request) => seen.push(new WeakRef(request)));
  return withServer(app, options, async ({ raw }) => {
    for (let sent = 0; sent < REQUESTS; sent++) {
      await raw(text).read(/done/);
    }
    assert.equal(seen.length, REQUESTS);
    // A runtime may hold on to the last few.
    let kept = REQUESTS;
    for (let pass = 0; pass < 20 && kept > REQUESTS / 2; pass++) {
      await delay(20);
      collect();
      kept = seen.filter((reference) => reference.deref()).length;
    }
    assert(kept <= REQUESTS / 2, `${kept} of ${REQUESTS} requests are still in memory`);
  });
}

test("a request under a handler timeout is freed", () =>
  assertFreed(
    (watch) => (request) => (watch(request), new Response("done")),
    { timeouts: { handler: 60_000 } },
  ));

test("a request whose upload went to disk is freed", () => {
  const spec = { body: z.object({ file: z.file() }), limits: { spoolSize: 1 } };
  const form =
    '--e\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\nfile\r\n--e--\r\n';
  const headers = { "content-type": "multipart/form-data; boundary=e" };
  return assertFreed(
    (watch) =>
      new Crax({ sessions: false, accessLog: false })
        .post("/", endpoint(spec, ({ request }) => (watch(request), "done"))),
    { text: requestHead("POST /", { ...CLOSE, ...headers, "content-length": form.length }) + form },
  );
});
