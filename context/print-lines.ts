import process from "node:process";
import { setImmediate } from "node:timers";

/** Keeps a batch within what a pipe writes in one piece, so that workers' lines never mix. */
const MAX_BATCH = 4095;

let batch = "";
let isScheduled = false;
let flushesOnExit = false;

function flush(): void {
  const lines = batch;
  batch = "";
  if (lines !== "") console.log(lines);
}

function endTurn(): void {
  isScheduled = false;
  try {
    flush();
  } catch (error) {
    console.error("Cannot write access log:", error);
  }
}

/** Prints a line with the others of this turn of the event loop. A write costs as much as a request. */
export function printSoon(line: string): void {
  if (batch.length + line.length >= MAX_BATCH) flush();
  batch = batch === "" ? line : `${batch}\n${line}`;
  if (isScheduled) return;
  isScheduled = true;
  setImmediate(endTurn);
  // Deno does not emit `exit` after a crash.
  if (!flushesOnExit) process.on("exit", flush).on("uncaughtExceptionMonitor", flush);
  flushesOnExit = true;
}
