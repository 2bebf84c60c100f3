/**
 * The `crax` command: `deno run -A jsr:@crax/crax/cli --help`, or `npx crax --help`.
 *
 * @module
 */
import process from "node:process";
import { runCommandLine } from "./commands/run.ts";

const code = await runCommandLine(process.argv.slice(2));
// A project's modules may have left timers or sockets open, so exit once the output has drained.
for (const stream of [process.stdout, process.stderr]) {
  await new Promise((resolve) => stream.write("", resolve));
}
process.exit(code);
