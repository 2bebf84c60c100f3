import { spawn } from "node:child_process";
import { once } from "node:events";
import process from "node:process";
import { fileURLToPath } from "node:url";

const TARGET = fileURLToPath(new URL("target.js", import.meta.url));

/** The runtimes named on the command line, or all three. */
export const runtimes = process.argv.length > 2 ? process.argv.slice(2) : ["deno", "bun", "node"];

/** Starts target.js. `usage` gives its resident memory. */
export async function launch(runtime) {
  const flags = runtime === "deno" ? ["run", "-A", "--quiet"] : [];
  const child = spawn(runtime, [...flags, TARGET], { stdio: ["ignore", "pipe", "inherit"] });
  const url = `http://127.0.0.1:${Number(await once(child.stdout, "data"))}`;
  return {
    url,
    usage: async () => (await fetch(`${url}/usage`)).json(),
    stop: () => child.kill("SIGKILL"),
  };
}
