// How much memory a 1 GB upload adds to the server. Needs curl and 1 GB of temporary space.
// Run with `node`, `bun` or `deno run -A`.
import { execFile } from "node:child_process";
import { mkdtemp, rm, truncate, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { promisify } from "node:util";
import { endpoint } from "@crax/endpoints";
import { Router } from "@crax/routing";
import { serve } from "@crax/server";
import { z } from "zod";

const spec = { body: z.object({ file: z.file() }), limits: { fileSize: 2e9 } };
const router = new Router().post("/", endpoint(spec, ({ body }) => body.file.size));
const server = await serve(router, { port: 0, hostname: "127.0.0.1", bodyLimit: 3e9 });
const folder = await mkdtemp(join(tmpdir(), "crax-bench-"));

async function upload(size) {
  const path = join(folder, "zeros");
  await writeFile(path, "");
  await truncate(path, size);
  const { stdout } = await promisify(execFile)("curl", ["-sS", "-F", `file=@${path}`, server.url]);
  if (stdout !== String(size)) throw new Error(`Cannot upload ${size} bytes: ${stdout}`);
}

try {
  await upload(2e6);
  const before = process.memoryUsage.rss();
  let peak = before;
  const timer = setInterval(() => peak = Math.max(peak, process.memoryUsage.rss()), 5);
  const start = performance.now();
  await upload(1e9).finally(() => clearInterval(timer));
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(`1 GB in ${seconds} s added ${Math.round((peak - before) / 1e6)} MB`);
} finally {
  await server.close();
  await rm(folder, { recursive: true });
}
