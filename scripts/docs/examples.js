import { execFile } from "node:child_process";
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { framework, packages, root } from "../workspace.js";

const TIME_LIMIT = 30_000;
const FILE_NAME = /^\/\/ ((?:[\w-]+\/)*[\w.-]+\.ts)\n/;

/** A project of a user who has linked this checkout and has the libraries that examples import. */
export function writeProject(scratch) {
  const libraries = { ...framework.npm.dependencies, ...framework.npm.devDependencies };
  const imports = Object.fromEntries([
    ...Object.entries(libraries).map(([name, range]) => [name, `npm:${name}@${range}`]),
    ...packages.map(({ name }) => [name, `jsr:${name}`]),
  ]);
  const { compilerOptions } = framework.deno;
  const config = { links: [root], imports, compilerOptions };
  writeFileSync(join(scratch, "deno.json"), JSON.stringify(config));
  cpSync(join(root, "deno.lock"), join(scratch, "deno.lock"));
}

/**
 * Gives each TypeScript block a folder of its own. A block that starts with a comment such as
 * `// notes/models.ts` is that file for the page's other blocks too, until another takes the name.
 */
export function writeExamples(page, folder) {
  const blocks = page.blocks
    .filter(({ language, flags }) =>
      /^(ts|typescript)$/.test(language) && !flags.includes("ignore")
    )
    .map((block) => ({ ...block, name: FILE_NAME.exec(block.code)?.[1] }));
  return blocks.map((block, index) => {
    const cwd = join(folder, String(block.line));
    const pathOf = ({ name }) => join(cwd, name ?? "example.ts");
    const others = [...blocks.slice(index + 1).reverse(), ...blocks.slice(0, index)];
    for (const file of [...others.filter(({ name }) => name), block]) {
      mkdirSync(dirname(pathOf(file)), { recursive: true });
      // The padding makes line numbers in errors those of the page.
      writeFileSync(pathOf(file), "\n".repeat(file.line) + file.code);
    }
    return { ...block, page: page.path, cwd, path: pathOf(block) };
  });
}

/** Resolves to what went wrong, or to undefined. */
function deno(args, options) {
  return new Promise((resolve) => {
    execFile("deno", args, { killSignal: "SIGKILL", ...options }, (error, stdout, stderr) => {
      if (error?.killed) resolve(`it was still running after ${options.timeout} ms`);
      else resolve(error ? stdout + stderr || error.message : undefined);
    }).stdin.end();
  });
}

const pointAtPages = (output, examples) =>
  examples.reduce((text, { path, page }) => text.replaceAll(pathToFileURL(path), page), output);

export async function typeErrors(examples, scratch) {
  if (examples.length === 0) return [];
  const paths = examples.map(({ path }) => path);
  const output = await deno(["check", "--quiet", ...paths], { cwd: scratch });
  return output ? [pointAtPages(output, examples)] : [];
}

async function failureOf(example) {
  const { code, path, cwd, page, line } = example;
  const command = /"node:test"|\bDeno\.test\(/.test(code) ? "test" : "run";
  const args = [command, "-A", "--quiet", "--no-check", path];
  const output = await deno(args, { cwd, timeout: TIME_LIMIT });
  return output && `${page}:${line}: Cannot run the example: ${pointAtPages(output, [example])}`;
}

export async function runFailures(examples) {
  const waiting = [...examples];
  const failures = [];
  await Promise.all(Array.from({ length: availableParallelism() }, async () => {
    while (waiting.length > 0) failures.push(await failureOf(waiting.shift()));
  }));
  return failures.filter(Boolean).sort();
}
