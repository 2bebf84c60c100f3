import { type ChildProcess, spawn } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import process from "node:process";

export interface Pinned {
  child: ChildProcess;
  /** Its standard output. Rejects with its standard error unless it exits with 0. */
  finished: Promise<string>;
  stop(): Promise<void>;
}

const running = new Set<Pinned>();
let isEnding = false;

/** Starts a command on one core, in production mode. taskset keeps the process id. */
export function startPinned(
  command: readonly string[],
  { core, cwd }: { core: number; cwd?: string },
): Pinned {
  if (isEnding) throw new Error("the run was stopped");
  const child = spawn("taskset", ["-c", String(core), ...command], {
    cwd,
    env: { ...process.env, NODE_ENV: "production", NO_COLOR: "1" },
    stdio: ["ignore", "pipe", "pipe"],
  });
  let output = "", errors = "";
  child.stdout.on("data", (chunk) => output = (output + chunk).slice(-100_000));
  child.stderr.on("data", (chunk) => errors = (errors + chunk).slice(-2000));
  const finished = new Promise<string>((resolve, reject) => {
    child.on("error", reject).on("close", (code, signal) => {
      if (code === 0) resolve(output);
      else {reject(
          new Error(`the process ended with ${signal ?? code}: ${errors || output}`.trim()),
        );}
    });
  });
  const gone = finished.catch(() => {}).then(() => running.delete(pinned));
  const pinned: Pinned = {
    child,
    finished,
    async stop() {
      if (!running.has(pinned)) return;
      child.kill("SIGTERM");
      const timer = setTimeout(() => child.kill("SIGKILL"), 10_000);
      await gone;
      clearTimeout(timer);
    },
  };
  running.add(pinned);
  return pinned;
}

/** Ends every process that was started here, and refuses to start more. */
export async function stopAll(): Promise<void> {
  isEnding = true;
  await Promise.all([...running].map((pinned) => pinned.stop()));
}

export function wasStopped(): boolean {
  return isEnding;
}

const TICK = 0.01;

/** Starts a stopwatch of the CPU seconds that a process spends, in all threads, kernel included. */
export function cpuStopwatch(pid: number): () => number {
  const ticksBefore = ticks(pid);
  const before = threadNanoseconds(pid);
  return () => {
    let nanoseconds = 0;
    for (const [thread, now] of threadNanoseconds(pid)) {
      nanoseconds += now - (before.get(thread) ?? 0);
    }
    // Only the coarse count remembers threads that have ended. It can be two ticks too high.
    return Math.max(nanoseconds / 1e9, (ticks(pid) - ticksBefore - 2) * TICK);
  };
}

function threadNanoseconds(pid: number): Map<string, number> {
  const times = new Map<string, number>();
  for (const thread of readdirSync(`/proc/${pid}/task`)) {
    try {
      times.set(thread, parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, "utf8")));
    } catch {
      // The thread ended after the listing.
    }
  }
  return times;
}

function ticks(pid: number): number {
  const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
  const [user, system] = stat.slice(stat.lastIndexOf(")") + 2).split(" ").slice(11, 13);
  return Number(user) + Number(system);
}

function status(pid: number, name: string): string {
  const lines = readFileSync(`/proc/${pid}/status`, "utf8");
  return new RegExp(`^${name}:\\s*(\\w+)`, "m").exec(lines)![1]!;
}

export function residentMebibytes(pid: number): number {
  return Number(status(pid, "VmRSS")) / 1024;
}

export function catchesInterrupt(pid: number): boolean {
  return (BigInt(`0x${status(pid, "SigCgt")}`) & 2n) !== 0n;
}
