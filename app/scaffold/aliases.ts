import { PACKAGES } from "../packages.ts";

// From npm, `@crax/crax` holds every package. Installing `@crax/db` beside it would load a second
// copy, with connections of its own, so a project gets a package of that name that only re-exports.

export const ALIAS_FOLDER = ".crax";

/** By specifier, such as `@crax/db/cli`, the module in the project that stands for it. */
export function aliasModules(name: string): Record<string, string> {
  const entries = ["", ...PACKAGES[name]!].map((entry) => [
    `@crax/${name}${entry && "/"}${entry}`,
    `${ALIAS_FOLDER}/${name}/${entry || "mod"}.js`,
  ]);
  return Object.fromEntries(entries);
}

/** The files of the package that stands for `@crax/<name>`, by their paths in the project. */
export function aliasFiles(name: string): Record<string, string> {
  const folder = `${ALIAS_FOLDER}/${name}`;
  const files: Record<string, string> = {};
  const exports: Record<string, string> = {};
  for (const [specifier, path] of Object.entries(aliasModules(name))) {
    const text = `export * from "${specifier.replace("@crax/", "@crax/crax/")}";\n`;
    files[path] = files[path.replace(/js$/, "d.ts")] = text;
    exports[specifier.replace(`@crax/${name}`, ".")] = path.replace(folder, ".");
  }
  const manifest = {
    name: `@crax/${name}`,
    version: "0.0.0",
    private: true,
    type: "module",
    exports,
  };
  return { [`${folder}/package.json`]: JSON.stringify(manifest, null, 2) + "\n", ...files };
}
