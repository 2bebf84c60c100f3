import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import pino from "pino";
import {
  accessLog,
  apiKey,
  context,
  contextMiddleware,
  correlationId,
  requestId,
} from "@crax/context";
import { Router } from "@crax/routing";
import { scriptCommand } from "../support/runtime.js";

const withIds = () => contextMiddleware({ plugins: [requestId(), correlationId(), apiKey()] });
const request = (path = "/", headers) => new Request("http://localhost" + path, { headers });

test("a JSON line has the ids and no secrets, on either side of the context", async () => {
  const lines = [];
  const log = accessLog({ format: "json", write: (line) => lines.push(line) });
  for (const middleware of [[withIds(), log], [log, withIds()]]) {
    const headers = {
      authorization: "Bearer secret",
      cookie: "session=secret",
      "x-api-key": "secret",
      referer: "http://localhost/?secret",
    };
    const response = await new Router({ middleware }).fetch(
      request("/a%20b?token=secret", headers),
      { client: { host: "192.0.2.1", port: 1 } },
    );
    const { time, duration, ...rest } = JSON.parse(lines.pop());
    assert.ok(Math.abs(Date.parse(time) - Date.now()) < 60_000 && duration >= 0);
    assert.deepEqual(rest, {
      method: "GET",
      path: "/a%20b",
      status: 404,
      client: "192.0.2.1",
      requestId: response.headers.get("x-request-id"),
      correlationId: response.headers.get("x-correlation-id"),
    });
  }
});

test("a text line stays one line", async () => {
  const lines = [];
  const router = new Router().use(
    contextMiddleware({ initialData: { "X-Request-ID": "a\n\x1b[2J" } }),
    accessLog({ format: "text", write: (line) => lines.push(line) }),
  );
  await router.fetch(request("/x%0Ay"));
  assert.match(
    lines[0],
    /^\d\d:\d\d:\d\d\.\d{3} 404 GET \/x%0Ay [\d.]+ ms request=a\\u\{a\}\\u\{1b\}\[2J$/,
  );
});

test("entries can be skipped and paths redacted; an escaping error is logged as 500", async () => {
  const entries = [];
  const log = accessLog({
    log: ({ path, status }) => entries.push([path, status]),
    skip: ({ path }) => path === "/health",
    redactPath: (path) => path.replace(/(?<=^\/reset\/).*/, "-"),
  });
  await log(request("/health"), () => new Response());
  await assert.rejects(log(request("/reset/secret"), () => JSON.parse("")), SyntaxError);
  assert.deepEqual(entries, [["/reset/-", 500]]);
});

test("a broken logger is reported and does not fail the request", async () => {
  const { error } = console;
  const reports = [];
  console.error = (message) => reports.push(message);
  try {
    const response = await accessLog({ write: () => JSON.parse("") })(
      request(),
      () => new Response("ok"),
    );
    assert.equal(await response.text(), "ok");
  } finally {
    console.error = error;
  }
  assert.deepEqual(reports, ["Cannot write access log:"]);
});

test("pino picks up the context through its mixin", async () => {
  const lines = [];
  const mixin = () => context.exists() ? { requestId: context.get("X-Request-ID") } : {};
  const logger = pino({ mixin }, { write: (line) => lines.push(JSON.parse(line)) });
  logger.info("starting");
  const response = await new Router().use(withIds()).get("/", () => logger.info("inside")).fetch(
    request(),
  );
  assert.deepEqual(lines.map((line) => line.requestId), [
    undefined,
    response.headers.get("x-request-id"),
  ]);
});

test("the console gets every line in order, however the process ends", () => {
  const script = fileURLToPath(new URL("./fixtures/logged-requests.js", import.meta.url));
  const paths = Array.from({ length: 300 }, (_, index) => `/${index}%s`);
  for (const ending of ["idle", "exit", "throw", "reject", "kill"]) {
    const { stdout, status } = spawnSync(...scriptCommand(script, ending), { encoding: "utf8" });
    const logged = stdout.trimEnd().split("\n").map((line) => JSON.parse(line).path);
    assert.deepEqual(logged, paths, ending);
    assert.equal(status === 0, ending === "idle" || ending === "exit", ending);
  }
});

test("the process outlives the reader of its log", async () => {
  const script = fileURLToPath(new URL("./fixtures/log-to-closed-pipe.js", import.meta.url));
  const child = spawn(...scriptCommand(script), { stdio: ["pipe", "pipe", "ignore"] });
  await once(child.stdout.destroy(), "close");
  child.stdin.end();
  assert.deepEqual(await once(child, "exit"), [0, null]);
});

test("a batch fits one write to a pipe, whatever its characters", async () => {
  const log = accessLog({ format: "json", redactPath: (path) => path + "…".repeat(60) });
  const paths = Array.from({ length: 100 }, (_, index) => `/${index}`);
  const writes = [];
  const original = console.log;
  console.log = (text) => writes.push(text);
  try {
    for (const path of paths) log(request(path), () => new Response());
    while (!writes.at(-1)?.includes("/99…")) await setTimeout(1);
  } finally {
    console.log = original;
  }
  assert.ok(writes.every((text) => Buffer.byteLength(text + "\n") <= 4096));
  const lines = writes.join("\n").split("\n");
  assert.deepEqual(lines.map((line) => JSON.parse(line).path.replaceAll("…", "")), paths);
});
