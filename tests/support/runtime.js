import process from "node:process";

export const runtime = globalThis.Deno ? "deno" : globalThis.Bun ? "bun" : "node";

/** The program and arguments that run a script on the runtime under test. */
export function scriptCommand(script, ...args) {
  const flags = { deno: ["run", "-A", "--quiet"], bun: [], node: ["--no-warnings"] }[runtime];
  return [process.execPath, [...flags, script, ...args]];
}
