import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { tmpdir } from "node:os";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { until } from "../support/loopback.js";
import { scriptCommand } from "../support/runtime.js";

export const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

// Given, so that a test leaves no secret file in the example's folder.
const SECRET_KEY = randomBytes(32).toString("base64");

/** Runs `use` with the address of main.ts, started as a process, and gives what it printed. */
export async function withProcess(DATABASE_URL, use) {
  const child = spawn(...scriptCommand(inRepository("examples/conduit/main.ts")), {
    cwd: tmpdir(),
    env: { ...process.env, DATABASE_URL, SECRET_KEY, PORT: "0", HOST: "", DEBUG: "" },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const closed = once(child, "close");
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => output += text);
  try {
    const url = await until(() => {
      if (child.exitCode !== null) throw new Error(`Conduit did not start: ${output}`);
      return /running at (\S+)\n/.exec(output)?.[1];
    }, 60_000);
    await use(url);
  } finally {
    child.kill();
    await closed;
  }
  return output;
}
