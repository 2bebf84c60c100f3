import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { rewriteSpecifiers } from "../../../scripts/npm/specifiers.js";
import { root } from "../../../scripts/workspace.js";
import { run } from "./programs.js";

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "crax-installation-")));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** Writes text or JSON by relative path. */
export function writeFiles(folder, files) {
  for (const [name, value] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, typeof value === "string" ? value : JSON.stringify(value));
  }
  return folder;
}

/** A new folder outside the checkout. */
export const newFolder = (files = {}) => writeFiles(mkdtempSync(join(scratch, "project-")), files);

export const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name).slice(folder.length + 1));

/** A repository whose one commit is the work tree as it is now, with nothing installed. */
export async function snapshot() {
  const cwd = newFolder();
  const listed = await run(["git", "ls-files", "-zco", "--exclude-standard"], { cwd: root });
  for (const path of listed.split("\0")) {
    if (path && existsSync(join(root, path))) cpSync(join(root, path), join(cwd, path));
  }
  const settings = ["user.name=Crax", "user.email=crax@localhost", "commit.gpgsign=false"];
  await run(["git", "init", "-q"], { cwd });
  await run(["git", "add", "."], { cwd });
  await run(["git", ...settings.flatMap((each) => ["-c", each]), "commit", "-qm", "Copy"], { cwd });
  return cwd;
}

/** A file of this suite, with each `@crax/` specifier passed through `locate`. */
export function sample(path, locate = (specifier) => specifier) {
  const text = readFileSync(join(import.meta.dirname, "..", path), "utf8");
  if (!path.endsWith(".ts")) return text;
  return rewriteSpecifiers(
    { path, text },
    (from) => from.startsWith("@crax/") ? locate(from) : from,
  );
}

/** The files of the sample project. */
export function notesProject(locate) {
  const names = filesIn(join(import.meta.dirname, "../project"));
  return Object.fromEntries(names.map((name) => [name, sample(`project/${name}`, locate)]));
}
