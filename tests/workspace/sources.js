import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** The paths of a package's source files. */
export function sourcesOf(name) {
  const files = readdirSync(join(root, name), { recursive: true })
    .filter((file) => /\.[jt]s$/.test(file) && !file.includes("node_modules"))
    .map((file) => join(root, name, file));
  assert.ok(files.length > 1, `${name} has no source`);
  return files;
}

/** Every import in a package, dynamic and type-only ones too. */
export function importsOf(name) {
  return sourcesOf(name).flatMap((file) =>
    ts.preProcessFile(readFileSync(file, "utf8")).importedFiles
      .map(({ fileName }) => ({ file, specifier: fileName }))
  );
}
