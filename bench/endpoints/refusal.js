// What refusing a body costs beside accepting one of its size: processor time and added peak
// memory, each in a fresh process, on Linux. Run with `node`, `bun` or `deno run -A`. Arguments
// choose among the sizes in MiB, the libraries and the cases: `node refusal.js 1 zod objects`.
import { Buffer } from "node:buffer";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { endpoint } from "@crax/endpoints";
import { scriptCommand } from "../../tests/support/runtime.js";
import { cases, libraries } from "./refusal-cases.js";

const MIB = 1024 * 1024;
/** A refusal may cost three times an acceptance, and this much more. */
const ALLOWANCE = { ms: 100, mb: 20 };

async function measure(library, name, path) {
  const { schema, valid, separators = {}, type = "application/json" } = cases[name];
  const limits = { bodySize: 11 * MIB, textSize: 11 * MIB, fields: Infinity };
  const body = schema(await libraries[library]());
  const handler = endpoint({ body, limits, separators }, () => "taken");
  async function send(bytes) {
    const headers = { "content-type": type, "content-length": String(bytes.length) };
    const init = { method: "POST", headers, body: bytes };
    const response = await handler(new Request("http://localhost/", init));
    await response.arrayBuffer();
    return response.status;
  }
  await send(Buffer.from(valid(8000)));
  const bytes = readFileSync(path);
  const [memory, time] = [process.memoryUsage.rss(), process.cpuUsage()];
  const status = await send(bytes);
  const { user, system } = process.cpuUsage(time);
  const peak = /VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1] * 1024;
  return { status, ms: Math.round((user + system) / 1000), mb: Math.round((peak - memory) / 1e6) };
}

function compare(words) {
  const chosen = (all) =>
    all.some((one) => words.includes(one)) ? all.filter((one) => words.includes(one)) : all;
  const folder = mkdtempSync(join(tmpdir(), "crax-bench-"));
  const path = join(folder, "body");
  function run(library, name, text) {
    writeFileSync(path, text);
    const command = scriptCommand(fileURLToPath(import.meta.url), "--one", library, name, path);
    return JSON.parse(execFileSync(...command));
  }
  try {
    for (const size of chosen(["1", "10"])) {
      for (const library of chosen(Object.keys(libraries))) {
        for (const name of chosen(Object.keys(cases))) {
          const taken = run(library, name, cases[name].valid(size * MIB));
          for (const [fault, make] of Object.entries(cases[name].invalid)) {
            const refused = run(library, name, make(size * MIB));
            report(`${size} MiB, ${library}, ${name}, ${fault}`, taken, refused);
          }
        }
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function report(title, taken, refused) {
  if (taken.status !== 200 || refused.status < 400 || refused.status >= 500) {
    throw new Error(`Cannot compare ${title}: the statuses are ${taken.status}, ${refused.status}`);
  }
  const isOver = ["ms", "mb"].some((unit) => refused[unit] > 3 * taken[unit] + ALLOWANCE[unit]);
  if (isOver) process.exitCode = 1;
  const show = ({ ms, mb }) => `${String(ms).padStart(5)} ms ${String(mb).padStart(4)} MB`;
  const verdict = isOver ? "  OVER" : "";
  console.log(`${title.padEnd(44)} taken ${show(taken)}  refused ${show(refused)}${verdict}`);
}

const [first, ...rest] = process.argv.slice(2);
if (first === "--one") console.log(JSON.stringify(await measure(...rest)));
else compare(process.argv.slice(2));
