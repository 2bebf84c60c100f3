// node bench/deployment/rehearse.js [--runtime deno|bun|node] [--restarts 4] [--rate 0]
// Runs docs/deployment.md on loopback. Needs nginx, PostgreSQL, Redis and openssl installed.
import { eachRuntime, printHeading, printRow, readOptions } from "./processes.js";
import { crashes, redisOutage, rollingRestart } from "./rehearsal/faults.js";
import {
  publicAddress,
  sharedBroadcast,
  sharedLogin,
  sharedRateLimit,
} from "./rehearsal/sharing.js";
import { startStack } from "./rehearsal/stack.js";
import { validUnits } from "./rehearsal/units.js";
import { Visitor } from "./rehearsal/visitor.js";

const CHECKS = [
  validUnits,
  publicAddress,
  sharedLogin,
  sharedBroadcast,
  sharedRateLimit,
  rollingRestart,
  crashes,
  redisOutage,
];

const { runtimes, restarts, rate } = readOptions({ restarts: 4, rate: 0 });
if (restarts < 2) throw new Error(`Cannot restart both instances: --restarts is ${restarts}`);
const rows = [];

await eachRuntime(runtimes, async (runtime) => {
  const began = performance.now();
  console.error(runtime);
  const stack = await startStack(runtime);
  const scene = { ...stack, visitor: new Visitor(stack), restarts, rate, figures: [] };
  for (const check of CHECKS) {
    try {
      const seen = await check(scene);
      if (seen) console.error(`  ok: ${seen}`);
    } catch (error) {
      for (const { program } of [stack.nginx, ...stack.instances]) {
        console.error(`Last output of process ${program.pid}:\n${program.output.slice(-1500)}`);
      }
      throw new Error(`The check ${check.name} failed`, { cause: error });
    }
  }
  console.error(`  took ${Math.round((performance.now() - began) / 1000)} s`);
  rows.push([runtime, ...scene.figures]);
});

printHeading([
  "Runtime",
  `Requests failed in ${restarts} restarts`,
  "Acknowledged writes lost in crashes",
]);
rows.forEach(printRow);
