import { readFileSync } from "node:fs";
import { CraxConfigError } from "./error.ts";

/** Reads UTF-8, or the UTF-16 with a byte-order mark that PowerShell's `>` writes. */
export function readTextFile(path: string): string {
  const bytes = readFileSync(path);
  const mark = bytes.subarray(0, 2).toString("hex");
  const encoding = mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8";
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text.replace(/\r\n?/g, "\n");
  } catch {
    // Reported below.
  }
  throw new CraxConfigError(`Cannot read ${path}: its encoding is unknown. Save it as UTF-8`);
}
