// node bench/deployment/memory.js [--runtime deno|bun|node] [--requests 1000000] [--timeouts 0]
// Fails if memory grows with requests, or if aborted ones leave a file, descriptor or producer.
// `--timeouts` sets the body and handler timeouts in milliseconds.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { mkdir, truncate, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { settled } from "../../tests/support/loopback.js";
import { abortRequests } from "./measure/aborts.js";
import { launch, megabytes } from "./measure/launch.js";
import {
  eachRuntime,
  printHeading,
  printRow,
  readOptions,
  run,
  temporaryFolder,
} from "./processes.js";

const ROUNDS = 20;
/** The rounds in the table. By the first of them, code is compiled and the heap has its size. */
const SHOWN = [4, 12, 20];
const HEAP_GROWTH = 2e6;
const RESIDENT_GROWTH = 1.25;
const MIX = fileURLToPath(new URL("measure/mix.lua", import.meta.url));
const SHARES = { 200: 0.95, 204: 0.02, 404: 0.01, 422: 0.01, 500: 0.01 };

const { runtimes, requests, timeouts } = readOptions({ requests: 1_000_000, timeouts: 0 });
const perRound = Math.ceil(requests / ROUNDS);

async function sendBulk({ url }) {
  const flags = ["-t1", "-c32", "-d300s", "--timeout", "60s", "-s", MIX];
  const output = await run(["wrk", ...flags, url, "--", String(perRound)]);
  for (const [status, share] of Object.entries(SHARES)) {
    const count = Number(new RegExp(`status ${status} (\\d+)`).exec(output)?.[1]);
    assert(Math.abs(count - share * perRound) <= 40, `Unexpected answers:\n${output}`);
  }
}

const marks = SHOWN.map((round) => (round * perRound).toLocaleString("en")).join(" / ");
printHeading(["Runtime", `Live heap at ${marks}`, "Resident", "Descriptors", "Files left"]);

await eachRuntime(runtimes, async (runtime) => {
  const folder = await temporaryFolder();
  const [spool, download] = [join(folder, "spool"), join(folder, "download.bin")];
  await mkdir(spool);
  await writeFile(download, "");
  await truncate(download, 1e9);
  const server = await launch(runtime, { TMPDIR: spool, DOWNLOAD: download, TIMEOUT: timeouts });

  const samples = [];
  let aborted = 0;
  for (let round = 1; round <= ROUNDS; round++) {
    const [, others] = await Promise.all([sendBulk(server), abortRequests(server, spool)]);
    aborted += others.aborted;
    // Counted first, since a collection would close what had been forgotten.
    const descriptors = await settled(server.descriptors);
    const files = readdirSync(spool).length;
    const { heapUsed, rss } = await server.memory();
    samples.push({ heapUsed, rss, descriptors, files });
    console.error(
      `${runtime}: ${round * perRound} requests and ${aborted} aborted, heap ` +
        `${megabytes(heapUsed)} MB, resident ${megabytes(rss)} MB, ${descriptors} descriptors`,
    );
  }

  const shown = SHOWN.map((round) => samples[round - 1]);
  const [first, last] = [shown[0], shown.at(-1)];
  printRow([
    runtime,
    shown.map(({ heapUsed }) => megabytes(heapUsed)).join(" / ") + " MB",
    shown.map(({ rss }) => Math.round(rss / 1e6)).join(" / ") + " MB",
    shown.map(({ descriptors }) => descriptors).join(" / "),
    last.files,
  ]);
  assert(last.heapUsed - first.heapUsed < HEAP_GROWTH, "The live heap grows");
  assert(last.rss < first.rss * RESIDENT_GROWTH, "Resident memory grows");
  assert(last.descriptors <= first.descriptors, "Descriptors are left open");
  assert.doesNotMatch(server.program.output, /Error/, "The server reported an error");
});
