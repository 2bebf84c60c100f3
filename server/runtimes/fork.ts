import { type ChildProcess, spawn } from "node:child_process";
import cluster from "node:cluster";
import { readFileSync } from "node:fs";
import process from "node:process";

/** Runs this program again, with a message channel, as a process that can share a port. */
export function forkWorker(env: Record<string, string>): ChildProcess {
  if (!("Deno" in globalThis)) {
    if (cluster.isWorker) throw new Error("Cannot start workers: this process is a cluster worker");
    // The process reports its errors too, and that is where the caller listens.
    return cluster.fork(env).on("error", () => {}).process;
  }
  // Deno keeps the sharing of a port behind a flag, which its node:cluster cannot pass on.
  const args = denoArguments();
  const flag = args.includes("--unstable-net") ? [] : ["--unstable-net"];
  return spawn(process.execPath, ["run", ...flag, ...args], {
    env: { ...process.env, ...env },
    stdio: ["ignore", "inherit", "inherit", "ipc"],
  });
}

/** The flags, script and arguments after `deno run`. Deno itself does not tell its flags. */
function denoArguments(): string[] {
  let args: string[];
  try {
    args = readFileSync("/proc/self/cmdline", "utf8").split("\0").slice(1, -1);
  } catch (cause) {
    throw new Error("Cannot start workers: on Deno they need Linux and --allow-all", { cause });
  }
  return args[0] === "run" ? args.slice(1) : args;
}
