/**
 * The database commands: `deno run -A jsr:@crax/db/cli --help`.
 *
 * @module
 */
import process from "node:process";
import { runDatabaseCommand } from "./commands/run.ts";

process.exitCode = await runDatabaseCommand(process.argv.slice(2));
