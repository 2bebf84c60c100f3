import {
  appendFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { CommandError } from "../commands/command.ts";

/** Writes all the files, or none if any of them exists. Gives their paths. */
export function writeNewFiles(folder: string, files: Readonly<Record<string, string>>): string[] {
  const paths = Object.keys(files);
  const taken = paths.filter((path) => lstatSync(join(folder, path), { throwIfNoEntry: false }));
  if (taken.length > 0) {
    throw new CommandError(
      `Cannot write to ${folder}: it has ${taken.join(", ")}. Nothing was changed`,
    );
  }
  for (const path of paths) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), files[path]!, { flag: "wx" });
  }
  return paths;
}

/** The text of a file that lines can be added to, which is empty if there is no file yet. */
export function readAppendable(path: string): string {
  const text = existsSync(path) ? readFileSync(path, "utf8") : "";
  // Text appended to UTF-16 would be unreadable.
  if (!text.includes("\0")) return text;
  throw new CommandError(`Cannot add to ${path}: save it as UTF-8 first. Nothing was changed`);
}

/** Adds the lines that a file lacks, and tells whether there were any. A `NAME=` line counts by name. */
export function addLines(
  path: string,
  { lines, mode }: { lines: string[]; mode?: number },
): boolean {
  const text = readAppendable(path);
  const keyOf = (line: string) => line.trim().replace(/^export\s+|\s*=.*/g, "");
  const present = new Set(text.split("\n").map(keyOf));
  const missing = lines.filter((line) => !present.has(keyOf(line)));
  if (missing.length === 0) return false;
  appendFileSync(path, (/[^\n]$/.test(text) ? "\n" : "") + missing.join("\n") + "\n", { mode });
  return true;
}
