import { isAbsolute } from "node:path";
import { fileURLToPath } from "node:url";
import { PACKAGES } from "./packages.ts";

export interface StackFrame {
  readonly callee: string;
  /** A path for a file on disk; otherwise as the runtime wrote it, such as `node:fs`. */
  readonly file: string;
  readonly line: number;
}

function toPath(place: string): string {
  try {
    return place.startsWith("file:") ? fileURLToPath(place) : place;
  } catch {
    return place;
  }
}

/** The frames of a stack, in the form that Deno, Bun and Node share. */
export function parseFrames(stack: string): StackFrame[] {
  return stack.split("\n").flatMap((text) => {
    const line = text.slice(0, 2000);
    // Only a frame with a callee ends in a bracket. A path may hold brackets too.
    const match = /^\s+at (?:async )?(.*?) \((.+?):(\d+)(?::\d+)?\)$/.exec(line) ??
      /^\s+at (?:async )?()(.+?):(\d+)(?::\d+)?$/.exec(line);
    return match ? [{ callee: match[1]!, file: toPath(match[2]!), line: Number(match[3]) }] : [];
  });
}

const frameworkPrefixes = ["app", ...Object.keys(PACKAGES)]
  .map((folder) => toPath(new URL(`../${folder}/`, import.meta.url).href));

/** Whether a frame is in the user's code, and not in Crax, a library or the runtime. */
export function isProjectFrame({ file }: StackFrame): boolean {
  return isAbsolute(file) && !/[\\/]node_modules[\\/]/.test(file) &&
    !frameworkPrefixes.some((prefix) => file.startsWith(prefix));
}

/** The usual ten frames end inside Crax when an error comes from deep in a query. */
export function recordLongStacks(): void {
  const limited = Error as { stackTraceLimit?: number };
  limited.stackTraceLimit = Math.max(limited.stackTraceLimit ?? 0, 64);
}
