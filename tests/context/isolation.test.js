import assert from "node:assert/strict";
import { test } from "node:test";
import { context, contextMiddleware, currentRequest, headerPlugin, requestId } from "@crax/context";
import { stream } from "@crax/responses";
import { Router } from "@crax/routing";
import { serve, websocket } from "@crax/server";
import { seededRandom } from "../support/random.js";

const tick = () => new Promise((resolve) => setTimeout(resolve));
const own = () => context.get("X-Caller");
const withCaller = () =>
  new Router().use(contextMiddleware({ plugins: [headerPlugin("X-Caller"), requestId()] }));

test("10,000 interleaved requests never see one another's context", async () => {
  const total = 10_000;
  const random = seededRandom(1);
  let arrived = 0, release;
  const allInside = new Promise((resolve) => release = resolve);
  const pauses = [
    tick,
    () => null,
    () => new Response("x").text(),
    () => crypto.subtle.digest("SHA-1", new Uint8Array(1)),
  ];
  const router = withCaller().post("/", async (request) => {
    await random.pick(pauses)();
    context.set("body", await request.text());
    if (++arrived === total) release();
    await allInside;
    await random.pick(pauses)();
    return [own(), context.get("body"), currentRequest() === request, context.get("X-Request-ID")];
  });
  const ids = await Promise.all(Array.from({ length: total }, async (_, index) => {
    const init = { method: "POST", body: `b${index}`, headers: { "x-caller": `c${index}` } };
    const response = await router.fetch(new Request("http://localhost/", init));
    const id = response.headers.get("x-request-id");
    assert.deepEqual(await response.json(), [`c${index}`, `b${index}`, true, id]);
    return id;
  }));
  assert.equal(new Set(ids).size, total);
  assert.equal(context.exists(), false);
});

test("over reused connections it holds after a body, in generators and error handlers", async () => {
  async function* chunks() {
    await tick();
    yield own();
  }
  const router = withCaller()
    .post("/body", async (request) => (await request.formData(), own()))
    .post("/stream", () => stream(chunks()))
    .post("/generator", () => chunks())
    .post("/error", () => tick().then(() => Promise.reject(new RangeError())))
    .onError(RangeError, own);
  const server = await serve(router, { port: 0, hostname: "127.0.0.1" });
  try {
    await Promise.all(Array.from({ length: 20 }, async (_, client) => {
      for (const path of ["/body", "/stream", "/generator", "/error", "/body"]) {
        const caller = `caller-${client}${path}`;
        const init = {
          method: "POST",
          body: new URLSearchParams({ a: "x".repeat(20_000) }),
          headers: { "x-caller": caller },
        };
        const text = await (await fetch(new URL(path, server.url), init)).text();
        assert.match(text, new RegExp(`^(data: )?${caller}\\s*$`));
      }
    }));
  } finally {
    await server.close();
  }
});

test("each socket keeps the context of its own upgrade request", async () => {
  const router = new Router().use(contextMiddleware({
    plugins: [requestId()],
    initialData: (request) => ({ search: new URL(request.url).search }),
  })).get(
    "/",
    websocket(async (socket) => {
      for await (const _ of socket) socket.send(context.get("search"));
    }),
  );
  const server = await serve(router, { port: 0, hostname: "127.0.0.1" });
  try {
    const answers = await Promise.all(
      ["?a", "?b", "?c"].map((search) =>
        new Promise((resolve, reject) => {
          const socket = new WebSocket(`ws://127.0.0.1:${server.port}/${search}`);
          let answer;
          socket.onopen = () => socket.send("who");
          socket.onmessage = ({ data }) => (answer = data, socket.close());
          socket.onclose = () => resolve(answer);
          socket.onerror = reject;
        })
      ),
    );
    assert.deepEqual(answers, ["?a", "?b", "?c"]);
  } finally {
    await server.close();
  }
});
