import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { until } from "../../../tests/support/loopback.js";
import { onRuntime, start } from "../processes.js";

const TARGET = fileURLToPath(new URL("target.js", import.meta.url));
const EXPOSE_GC = { deno: ["--v8-flags=--expose-gc"], bun: [], node: ["--expose-gc"] };

export const megabytes = (bytes) => (bytes / 1e6).toFixed(1);

/** Starts target.js, and gives the means to look inside it. */
export async function launch(runtime, env) {
  const program = start(onRuntime(runtime, ...EXPOSE_GC[runtime], TARGET), { env });
  const [, port] = await until(() => {
    program.assertRunning();
    return /Listening on (\d+)/.exec(program.output);
  }, 60_000);
  const url = `http://127.0.0.1:${port}`;
  const read = async (path) =>
    await (await fetch(url + path, { headers: { connection: "close" } })).json();
  return {
    program,
    url,
    port: Number(port),
    producers: () => read("/producers"),
    /** After garbage collection. */
    memory: () => read("/memory"),
    cpuMilliseconds: () => read("/cpu").then(({ user, system }) => (user + system) / 1000),
    descriptors: () => readdirSync(`/proc/${program.pid}/fd`).length,
  };
}
