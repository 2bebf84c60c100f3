import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

function readPackage(folder) {
  const npm = readJson(root, folder, "package.json");
  return { name: npm.name, folder, npm, deno: readJson(root, folder, "deno.json") };
}

/** `@crax/crax`, whose folder is the root. */
export const framework = readPackage("");

export const members = framework.npm.workspaces.map(readPackage);

/** In the order of publication: the framework depends on the others. */
export const packages = [...members, framework];
