// The application that is measured: a `Crax` with its default middleware, set up for a proxy.
import process from "node:process";
import {
  Crax,
  endpoint,
  file,
  memoryBroadcast,
  rateLimit,
  serve,
  sse,
  stream,
  websocket,
} from "@crax/crax";
import { z } from "zod";

const news = memoryBroadcast();
/** Handlers and producers that have begun and not yet run their `finally`. */
let producers = 0;

async function* counted(source) {
  producers++;
  try {
    yield* source;
  } finally {
    producers--;
  }
}

const app = new Crax({
  secret: crypto.randomUUID(),
  accessLog: { write() {} },
  logError: (error) => error instanceof RangeError || console.error(error),
});
app.use(rateLimit({ limit: 1e9, window: 60_000 }));

app.get("/items/{id:int}", (_request, { params, query }) => ({ ...params, q: query.get("q") }));
app.post("/items", endpoint({ body: z.object({ name: z.string() }) }, ({ body }) => body));
app.get("/visit", (_request, { state }) => state.session.set("seen", Date.now()));
app.get("/fault", () => {
  throw new RangeError("Expected");
});

app.get("/download", (request) => file(request, process.env.DOWNLOAD));
app.get("/stream", () =>
  stream(counted(function* () {
    while (true) yield new Uint8Array(16_384);
  }())));
app.get("/events", () =>
  sse(async function* (signal) {
    const subscription = await news.subscribe(crypto.randomUUID(), { signal });
    yield "ready";
    yield* counted(subscription);
  }));
app.post(
  "/upload",
  endpoint(
    { body: z.object({ file: z.file() }), limits: { spoolSize: 16_384 } },
    async ({ body }) => String((await body.file.arrayBuffer()).byteLength),
  ),
);
app.post("/body", async (request) => {
  let size = 0;
  try {
    for await (const chunk of counted(request.body)) size += chunk.length;
  } catch {
    return new Response(null, { status: 400 });
  }
  return String(size);
});

async function relayNews(socket) {
  const subscription = await news.subscribe("all", { signal: socket.signal });
  for await (const text of counted(subscription)) socket.send(text);
}
app.get("/socket", websocket(relayNews));
app.get("/quiet-socket", websocket(relayNews, { pingInterval: 0 }));
app.post("/news", async (request) => await news.publish("all", await request.text()));

app.get("/producers", () => String(producers));
app.get("/cpu", () => process.cpuUsage());
app.get("/memory", async () => {
  // Finalizers run between collections, and free more for the next.
  for (let pass = 0; pass < 3; pass++) {
    globalThis.Bun ? Bun.gc(true) : globalThis.gc();
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  return process.memoryUsage();
});

const timeout = Number(process.env.TIMEOUT);
const server = await serve(app, {
  port: 0,
  health: true,
  proxy: { trusted: ["loopback"] },
  timeouts: timeout ? { body: timeout, handler: timeout } : undefined,
});
console.log(`Listening on ${server.port}`);
