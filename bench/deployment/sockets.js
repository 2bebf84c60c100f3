// node bench/deployment/sockets.js [--runtime deno|bun|node] [--sockets 5000]
// Fails unless every open socket gets every broadcast once and in order.
import assert from "node:assert/strict";
import { once } from "node:events";
import { WebSocket } from "ws";
import { delay, until } from "../../tests/support/loopback.js";
import { launch } from "./measure/launch.js";
import { defer, eachRuntime, printHeading, printRow, readOptions } from "./processes.js";

const BROADCASTS = 21;
const OPENED_AT_ONCE = 100;
const PATIENCE = 60_000;
const messageOf = (number) => String(number).padEnd(100, ".");

const { runtimes, sockets: wanted } = readOptions({ sockets: 5000 });

printHeading([
  "Runtime",
  "Delivered",
  "To the last socket: median, worst",
  "Server CPU for one",
  "Resident: idle, open",
  "For each socket",
]);

await eachRuntime(runtimes, async (runtime) => {
  const server = await launch(runtime);
  const idle = await server.memory();
  const sockets = [];
  const dropAll = () => sockets.forEach((socket) => socket.terminate());
  defer(dropAll);
  let delivered = 0;
  let wrong = 0;
  let lastArrival;

  function open() {
    const socket = new WebSocket(`ws://127.0.0.1:${server.port}/socket`);
    let next = 0;
    socket.on("error", () => wrong++).on("message", (data) => {
      if (String(data) === messageOf(next++)) delivered++;
      else wrong++;
      lastArrival = performance.now();
    });
    sockets.push(socket);
    return once(socket, "open");
  }

  while (sockets.length < wanted) {
    const length = Math.min(OPENED_AT_ONCE, wanted - sockets.length);
    await Promise.all(Array.from({ length }, open));
  }
  await until(async () => await server.producers() === wanted, PATIENCE);

  const times = [];
  const cpuBefore = await server.cpuMilliseconds();
  for (let number = 0; number < BROADCASTS; number++) {
    const began = performance.now();
    await fetch(`${server.url}/news`, { method: "POST", body: messageOf(number) });
    await until(() => delivered + wrong >= wanted * (number + 1), PATIENCE);
    times.push(Math.round(lastArrival - began));
  }
  const cpu = (await server.cpuMilliseconds() - cpuBefore) / BROADCASTS;
  const busy = await server.memory();

  times.sort((a, b) => a - b);
  printRow([
    runtime,
    [delivered, wanted * BROADCASTS].map((count) => count.toLocaleString("en")).join(" of "),
    `${times[BROADCASTS >> 1]} ms, ${times.at(-1)} ms`,
    `${Math.round(cpu)} ms`,
    `${Math.round(idle.rss / 1e6)} MB, ${Math.round(busy.rss / 1e6)} MB`,
    `${Math.round((busy.rss - idle.rss) / wanted / 1000)} kB`,
  ]);
  assert.deepEqual({ delivered, wrong }, { delivered: wanted * BROADCASTS, wrong: 0 });

  dropAll();
  await until(async () => await server.producers() === 0, PATIENCE);
  // Deno keeps a closed socket until its next ping is due.
  const freed = idle.heapUsed + (busy.heapUsed - idle.heapUsed) / 4;
  await until(async () => {
    await delay(2000);
    return (await server.memory()).heapUsed < freed;
  }, PATIENCE).catch(() => assert.fail("Closed sockets stay in memory"));
});
