import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** Where the running Crax came from, so that a new project can use the same one. */
export interface Origin {
  readonly version: string | undefined;
  /** The package's folder, unless its modules are URLs. */
  readonly folder: string | undefined;
  /** Whether that folder holds the sources, and not a built package. */
  readonly isCheckout: boolean;
}

export function findOrigin(): Origin {
  const url = new URL("../../", import.meta.url);
  if (url.protocol !== "file:") {
    return {
      version: /\/(\d+\.\d+\.[^/]+)\/$/.exec(url.pathname)?.[1],
      folder: undefined,
      isCheckout: false,
    };
  }
  const modules = join(fileURLToPath(url), ".");
  const isCheckout = import.meta.url.endsWith(".ts");
  const folder = !isCheckout && basename(modules) === "dist"
    ? dirname(modules)
    : modules.replace(/[\\/]$/, "");
  const { version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  return { version, folder, isCheckout };
}
