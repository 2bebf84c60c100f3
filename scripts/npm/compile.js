import { join, relative, sep } from "node:path";
import ts from "typescript";
import { packages, root } from "../workspace.js";

const options = {
  target: ts.ScriptTarget.ES2022,
  lib: ["lib.esnext.d.ts", "lib.dom.d.ts", "lib.dom.iterable.d.ts", "lib.dom.asynciterable.d.ts"],
  module: ts.ModuleKind.NodeNext,
  types: ["node"],
  typeRoots: [join(root, "node_modules/@types")],
  strict: true,
  noUncheckedIndexedAccess: true,
  verbatimModuleSyntax: true,
  allowImportingTsExtensions: true,
  declaration: true,
  newLine: ts.NewLineKind.LineFeed,
  rootDir: root,
  // `deno task check` checks the source. Doing it again would slow down every install from git.
  noCheck: true,
};

function refuse(diagnostics) {
  if (diagnostics.length === 0) return;
  const report = ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options));
  throw new Error(`Cannot compile Crax:\n${report}`);
}

/**
 * The JavaScript and the declarations of every module that an entry point reaches, by path from the
 * root, such as `routing/mod.js`. Import specifiers are still those of the source.
 */
export function compile() {
  const entryPoints = packages.flatMap(({ folder, npm }) =>
    Object.values(npm.exports).map((path) => join(root, folder, path))
  );
  const missing = entryPoints.find((path) => !ts.sys.fileExists(path));
  if (missing) throw new Error(`Cannot compile Crax: the entry point ${missing} is missing`);

  const program = ts.createProgram(entryPoints, options);
  refuse(program.getSyntacticDiagnostics());
  const files = new Map();
  const { diagnostics } = program.emit(undefined, (path, text) => {
    files.set(relative(root, path).replaceAll(sep, "/"), text);
  });
  refuse(diagnostics);
  return files;
}
