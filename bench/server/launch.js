import { spawn } from "node:child_process";
import { once } from "node:events";
import process from "node:process";
import { fileURLToPath } from "node:url";

const TARGET = fileURLToPath(new URL("target.js", import.meta.url));

/** The runtimes named on the command line, or all three. */
export const runtimes = process.argv.length > 2 ? process.argv.slice(2) : ["deno", "bun", "node"];

/** Starts target.js. `usage` gives its CPU time and memory. */
export async function launch(runtime, kind) {
  const flags = runtime === "deno" ? ["run", "-A", "--quiet"] : [];
  const child = spawn(runtime, [...flags, TARGET, kind], { stdio: ["ignore", "pipe", "inherit"] });
  const url = `http://127.0.0.1:${Number(await once(child.stdout, "data"))}`;
  return {
    url,
    usage: async () => (await fetch(`${url}/usage`)).json(),
    stop: () => child.kill("SIGKILL"),
  };
}
