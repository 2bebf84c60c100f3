import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

export const get = (path = "/", headers = {}, method = "GET") =>
  new Request(`http://localhost${path}`, { method, headers });

/** A test body that gets a temporary folder holding `files`, by relative path. */
export const inFolder = (files, use) => async () => {
  const folder = mkdtempSync(join(tmpdir(), "crax-files-"));
  try {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    }
    await use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
};

export function deferred() {
  let resolve;
  return { promise: new Promise((done) => resolve = done), resolve };
}

export const readText = async (reader) => new TextDecoder().decode((await reader.read()).value);
