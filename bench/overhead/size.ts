import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import type { Buffer } from "node:buffer";
import { join } from "node:path";
import process from "node:process";
import { gzipSync } from "node:zlib";
import { PEERS } from "../http/machine.ts";
import type { Measurement } from "../report/results.ts";

const ENTRIES = {
  crax: 'export { Router as default } from "@crax/routing"',
  hono: 'export { Hono as default } from "hono"',
  tiny: 'export { Hono as default } from "hono/tiny"',
};

async function minified(entry: string): Promise<Buffer> {
  // The program itself, since its launcher needs Node.
  const esbuild = join(PEERS, `node_modules/@esbuild/linux-${process.arch}/bin/esbuild`);
  const flags = ["--bundle", "--minify", "--format=esm", "--platform=neutral", "--external:node:*"];
  const code = execFileSync(esbuild, flags, { cwd: PEERS, input: entry });
  const { default: App } = await import(`data:text/javascript;base64,${code.toString("base64")}`);
  const app = new App().get("/users/:id", () => new Response("found"));
  assert.equal(await (await app.fetch(new Request("http://localhost/users/7"))).text(), "found");
  return code;
}

/** The kilobytes of each router as a working, minified bundle. */
export async function* measureSize(): AsyncGenerator<Measurement[]> {
  const bundles: [string, Buffer][] = [];
  for (const [name, entry] of Object.entries(ENTRIES)) bundles.push([name, await minified(entry)]);
  const row = (subject: string, size: (code: Buffer) => number) =>
    bundles.map(([contestant, code]): Measurement => (
      { suite: "size", runtime: "any", subject, contestant, samples: [size(code) / 1000] }
    ));
  yield row("Minified", (code) => code.length);
  yield row("Minified and gzipped", (code) => gzipSync(code, { level: 9 }).length);
}
