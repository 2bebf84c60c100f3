// The entry point of a server under test: serve.ts <contestant's file> <Setup as JSON>
import process from "node:process";
import type { StartServer } from "./contract.ts";

const [file, setup] = process.argv.slice(2);

// An orderly exit lets the runtime write its profile.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(0));

const start: StartServer = (await import(file!)).default;
await start(JSON.parse(setup!));
console.log("started");
