import { join } from "node:path";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import type { Question } from "./client.ts";
import { HOSTNAME } from "./contract.ts";
import type { Server } from "./launch.ts";
import { BENCH, findProgram } from "./machine.ts";
import { catchesInterrupt, cpuStopwatch, type Pinned, startPinned } from "./processes.ts";

interface Load {
  question: Question;
  seconds: number;
  /** Makes wrk check the status and the length of every answer. */
  bodyLength?: number;
}

export function wrkCommand(port: number, { question, seconds, bodyLength }: Load): string[] {
  const { path, headers = {}, body = "" } = question;
  return [
    findProgram("wrk")!,
    ...["-t1", "-c64", `-d${Math.ceil(seconds)}s`, "--timeout", "10s"],
    ...Object.entries(headers).flatMap(([name, value]) => ["-H", `${name}: ${value}`]),
    ...["-s", join(BENCH, "http/load.lua"), `http://${HOSTNAME}:${port}${path}`, "--", body],
    ...(bodyLength === undefined ? [] : [String(bodyLength)]),
  ];
}

/** wrk counts in whole seconds, but reports as usual when it is interrupted. */
async function interruptAfter({ child }: Pinned, seconds: number): Promise<void> {
  const isRunning = () => child.exitCode === null && child.signalCode === null;
  try {
    while (isRunning() && !catchesInterrupt(child.pid!)) await sleep(5);
    await sleep(seconds * 1000);
    // Under Deno, child.kill() would hide the exit code.
    if (isRunning()) process.kill(child.pid!, "SIGINT");
  } catch {
    // It has just ended, and its exit code tells how.
  }
}

/** Loads a server for one slice of time, and gives its requests per second of CPU time. */
export async function applyLoad(server: Server, load: Load & { core: number }): Promise<number> {
  const cpuSeconds = cpuStopwatch(server.pid);
  const wrk = startPinned(wrkCommand(server.port, load), { core: load.core });
  if (!Number.isInteger(load.seconds)) interruptAfter(wrk, load.seconds);
  const output = await Promise.race([wrk.finished, server.finished]).finally(wrk.stop);
  const spent = cpuSeconds();
  const { requests, refused, wrong, socket } = JSON.parse(output.slice(output.lastIndexOf("{")));
  if (requests > 0 && refused + wrong + socket === 0) return requests / spent;
  throw new Error(
    `under load, ${requests} requests met ${refused} error statuses, ${wrong} wrong answers ` +
      `and ${socket} socket errors`,
  );
}
