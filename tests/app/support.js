import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { Crax } from "@crax/crax";
import { testClient } from "@crax/crax/testing";
import { runtime, scriptCommand } from "../support/runtime.js";

export const checkout = join(fileURLToPath(import.meta.url), "../../..");
export const CRAX = new URL("../../mod.ts", import.meta.url).href;
export const SECRET = "q7Lw0vYk3PzR8sTb5NcXe2HgJ9mUa4Df";
export const cost = { N: 1024, r: 8, p: 1 };
export const databases = { default: "sqlite::memory:" };

/** Runs `use` with a temporary folder that holds these files. */
export async function withFolder(files, use) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "crax-app-")));
  try {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), content);
    }
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export async function withClient(app, use, options) {
  const client = await testClient(app, options);
  try {
    return await use(client);
  } finally {
    await client.close();
  }
}

/** An application whose `/` says who is logged in, and whose `/boom` throws. */
export function siteWith(config) {
  return new Crax({ logError() {}, ...config })
    .route("/", (_request, { state }) => state.user?.username ?? "anonymous")
    .get("/boom", () => {
      throw new RangeError("Out of kettles");
    });
}

export const textOf = async (response) => await (await response).text();

/** Starts a program. `output` and `errors` fill up, and `ended` gives its exit code. */
export function start([program, args], { cwd, env, input } = {}) {
  const { NODE_TEST_CONTEXT: _, ...inherited } = process.env;
  const child = spawn(program, args, { cwd, env: { ...inherited, NO_COLOR: "1", ...env } });
  const started = {
    child,
    output: "",
    errors: "",
    ended: once(child, "close").then(([code]) => code),
  };
  child.stdout.on("data", (chunk) => started.output += chunk);
  child.stderr.on("data", (chunk) => started.errors += chunk);
  if (input !== null) child.stdin.end(input ?? "");
  return started;
}

export async function run(command, options) {
  const started = start(command, options);
  const code = await started.ended;
  return { code, output: started.output, errors: started.errors };
}

/** As `scriptCommand`, with the checkout's imports known to Deno from any folder. */
export function checkoutCommand(script, ...args) {
  const [program, line] = scriptCommand(script, ...args);
  if (runtime === "deno") line.splice(1, 0, "--config", join(checkout, "deno.json"));
  return [program, line];
}

export const craxCommand = (...args) => checkoutCommand(join(checkout, "app/cli.ts"), ...args);
export const crax = (args, options) => run(craxCommand(...args), options);
