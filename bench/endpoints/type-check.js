// How type-checking grows with the number of endpoints. Run with `node`.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import process from "node:process";

const HEAD = `
import { dependency, endpoint } from "@crax/endpoints";
import { Router } from "@crax/routing";
import { z } from "zod";
const db = dependency(async function* () { yield { id: 1 }; });
export const router = new Router<{ user: string }>();
`;

const route = (n) => `
router.post("/things${n}/{id:int}", endpoint({
  query: z.object({ page${n}: z.number().default(1) }),
  body: z.object({ name${n}: z.string(), tags: z.array(z.string()) }),
  deps: { db },
  responses: { 201: z.object({ id${n}: z.number(), name: z.string() }) },
}, ({ path, query, body, deps, state }) => ({
  id${n}: path.id + query.page${n} + deps.db.id,
  name: body.name${n} + state.user,
})));
`;

// Processor time, which other work on the machine disturbs less than it does the clock.
const CLOCK = "data:text/javascript,process.on('exit', () => console.log('CPU:', " +
  "(process.cpuUsage().user / 1e6).toFixed(1)))";
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
const flags =
  "--noEmit --strict --skipLibCheck --allowImportingTsExtensions --extendedDiagnostics" +
  " --target esnext --module nodenext";
// Inside the checkout, so that the imports resolve.
const folder = mkdtempSync(join(import.meta.dirname, ".generated-"));
try {
  for (const count of [0, 50, 250, 500]) {
    const file = join(folder, "app.ts");
    writeFileSync(file, HEAD + Array.from({ length: count }, (_, n) => route(n)).join(""));
    const { stdout } = spawnSync(process.execPath, [
      "--import",
      CLOCK,
      tsc,
      ...flags.split(" "),
      file,
    ]);
    const report = String(stdout);
    if (report.includes("error TS")) throw new Error(`Cannot type-check:\n${report}`);
    const figure = (name) => new RegExp(`${name}:\\s+(\\S+)`).exec(report)[1];
    console.log(
      `${count} endpoints: ${figure("CPU")} s of CPU, ${figure("Instantiations")} instantiations`,
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
