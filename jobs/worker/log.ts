import process from "node:process";
import { inspect } from "node:util";
import type { JobLogEntry } from "../options.ts";

const LONGEST_ERROR = 10_000;
const QUIET_PERIOD = 60_000;

const textOf = (value: unknown) => typeof value === "string" ? value : inspect(value, { depth: 1 });

/** What was thrown, as text that every engine can store. */
export function describeError(error: unknown): string {
  // An error's other properties are left out: those of an HTTP client hold its credentials.
  const parts = [];
  for (let at = error; parts.length < 5; at = (at as Error).cause) {
    if (at instanceof Error) {
      const [stack, message] = [textOf(at.stack), textOf(at.message)];
      parts.push(at.stack && stack.includes(message) ? stack : `${textOf(at.name)}: ${message}`);
    } else parts.push(textOf(at));
    if (!(at instanceof Error) || at.cause === undefined) break;
  }
  return parts.join("\nCaused by: ").slice(0, LONGEST_ERROR).replace(/[\0\p{Cs}]/gu, "\ufffd");
}

function toText(entry: JobLogEntry): string {
  const { time, event, job, id, attempt, duration, message, requestId, correlationId } = entry;
  const line = `${time.slice(11, 23)} ${event} ${job} ${duration.toFixed(1)} ms job=${id}` +
    (attempt > 1 ? ` attempt=${attempt}` : "") +
    (requestId ? ` request=${requestId}` : "") +
    (correlationId ? ` correlation=${correlationId}` : "");
  // Indented and without control characters, a message cannot pass for another entry.
  return [line, ...message?.split("\n") ?? []]
    .map((part) => part.replace(/[\p{Cc}\u2028\u2029]/gu, " ")).join("\n  ");
}

export function printEntry(entry: JobLogEntry): void {
  console.log(process.stdout?.isTTY ? toText(entry) : JSON.stringify(entry));
}

/** During an outage every poll fails alike, so each message is printed once a minute. */
export function errorPrinter(): (error: unknown) => void {
  const printed = new Set<string>();
  let since = 0;
  return (error) => {
    if (Date.now() - since > QUIET_PERIOD) printed.clear(), since = Date.now();
    if (printed.has(String(error))) return;
    printed.add(String(error));
    console.error("The job worker carries on after:", error);
  };
}
