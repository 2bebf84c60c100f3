// Sends a 1 GiB file over loopback and prints how much the server's memory grew.
// Run it with deno run -A, bun or node. It needs curl.
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { devNull, tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { promisify } from "node:util";
import { staticFiles } from "@crax/responses";
import { Router } from "@crax/routing";
import { serve } from "@crax/server";

const MIB = 2 ** 20;
const LIMIT = 64_000_000;
const folder = mkdtempSync(join(tmpdir(), "crax-bench-"));
const router = new Router().mount("/static", staticFiles(folder)).use(async (request, next) => {
  const response = await next();
  if (!request.headers.has("x-wrap")) return response;
  return new Response(response.body.pipeThrough(new TransformStream()), response);
});
const SLOW = ["--limit-rate", "200M"];
const READERS = [
  ["fast reader"],
  ["slow reader", ...SLOW],
  ["slow reader, body wrapped by a middleware", ...SLOW, "-H", "x-wrap: 1"],
];
const server = await serve(router, { port: 0, hostname: "127.0.0.1" });

async function download(size, ...flags) {
  const path = join(folder, `${size}.bin`);
  writeFileSync(path, "");
  truncateSync(path, size);
  const url = new URL(`/static/${size}.bin`, server.url).href;
  const report = ["-w", "%{size_download} %{time_total}", "--noproxy", "*", "--max-time", "120"];
  const { stdout } = await promisify(execFile)("curl", [
    "-sSfo",
    devNull,
    ...report,
    ...flags,
    url,
  ]);
  const [received, seconds] = stdout.split(" ").map(Number);
  if (received !== size) throw new Error(`Cannot measure: ${received} of ${size} bytes arrived`);
  return seconds;
}

try {
  await download(MIB);
  const before = process.memoryUsage.rss();
  for (const [label, ...flags] of READERS) {
    let peak = before;
    const sampler = setInterval(() => peak = Math.max(peak, process.memoryUsage.rss()), 5);
    const seconds = await download(1024 * MIB, ...flags).finally(() => clearInterval(sampler));
    console.log(`${label}: +${((peak - before) / 1e6).toFixed(1)} MB in ${seconds.toFixed(1)} s`);
    if (peak - before >= LIMIT) process.exitCode = 1;
  }
} finally {
  await server.close();
  rmSync(folder, { recursive: true });
}
