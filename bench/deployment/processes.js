import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { findProgram } from "../../tests/support/services.js";

const RUNTIME_FLAGS = { deno: ["run", "-A", "--quiet"], bun: [], node: ["--no-warnings"] };
const cleanups = [];
let cleaning = Promise.resolve();

/** Reads `--runtime`, which may be repeated, and whole numbers with the given defaults. */
export function readOptions(defaults = {}) {
  const options = { runtime: { type: "string", multiple: true } };
  for (const name in defaults) options[name] = { type: "string" };
  const { runtime: runtimes = Object.keys(RUNTIME_FLAGS), ...given } =
    parseArgs({ options }).values;
  const unknown = runtimes.find((name) => !Object.hasOwn(RUNTIME_FLAGS, name));
  if (unknown) throw new Error(`Cannot run on "${unknown}": --runtime is deno, bun or node`);
  const numbers = Object.entries(given).map(([name, text]) => {
    if (/^\d+$/.test(text)) return [name, Number(text)];
    throw new Error(`Cannot read --${name}: "${text}" is not a whole number`);
  });
  return { ...defaults, ...Object.fromEntries(numbers), runtimes };
}

/** The command line that runs a script on a runtime. */
export function onRuntime(runtime, ...args) {
  return [runtime, ...RUNTIME_FLAGS[runtime], ...args];
}

/** Adds a step to the end of the current run. The last one added goes first. */
export function defer(cleanup) {
  cleanups.push(cleanup);
}

function cleanUp() {
  return cleaning = cleaning.then(async () => {
    while (cleanups.length > 0) {
      try {
        await cleanups.pop()();
      } catch (error) {
        console.error(error);
        process.exitCode = 1;
      }
    }
  });
}

/** Calls `run` for one runtime at a time, and cleans up after success, failure and signals. */
export async function eachRuntime(runtimes, run) {
  const abandon = () => cleanUp().then(() => process.exit(1));
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, abandon);
  process.on("uncaughtException", (error) => {
    console.error(error);
    abandon();
  });
  for (const runtime of runtimes) {
    try {
      await run(runtime);
    } catch (error) {
      console.error(`FAILED on ${runtime}:`, error);
      process.exitCode = 1;
    }
    await cleanUp();
  }
}

export async function temporaryFolder() {
  const folder = await mkdtemp(join(tmpdir(), "crax-deployment-"));
  defer(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts a program that ends with the run. `output` holds the last of what it has printed. */
export function start([name, ...args], { env, cwd, stopSignal = "SIGKILL" } = {}) {
  // Debian keeps nginx off a user's PATH.
  const child = spawn(findProgram(name) ?? join("/usr/sbin", name), args, {
    cwd,
    env: { ...process.env, NO_COLOR: "1", ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const program = {
    pid: child.pid,
    output: "",
    ended: false,
    /** Resolves to the exit code, or to the name of the signal. */
    exited: once(child, "close").then(
      ([code, signal]) => code ?? signal,
      (error) => program.output = `Cannot start ${name}: ${error.code}`,
    ).finally(() => program.ended = true),
    stop(signal = stopSignal) {
      if (child.pid) child.kill(signal);
      return program.exited;
    },
    assertRunning() {
      if (program.ended) throw new Error(`${name} has ended:\n${program.output}`);
    },
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => program.output = (program.output + text).slice(-8000));
  }
  defer(program.stop);
  return program;
}

/** Runs a program to its end, and gives what it printed. */
export async function run(command, options) {
  const program = start(command, options);
  const code = await program.exited;
  if (code !== 0) throw new Error(`${command.join(" ")} ended with ${code}:\n${program.output}`);
  return program.output;
}

export function printRow(cells) {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHeading(cells) {
  printRow(cells);
  printRow(cells.map(() => "---"));
}
