import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { TemplateEngine } from "../engine.ts";

/** Options of {@linkcode ventoEngine}. */
export interface VentoEngineOptions {
  /** The folders to search, in order, as paths or file URLs. Defaults to `templates`. */
  directories?: string | URL | readonly (string | URL)[];
  /** Functions, or any other values, that every template can use by name. */
  functions?: Readonly<Record<string, unknown>>;
  /** Functions for the pipe, as in `{{ price |> money }}`. */
  filters?: Readonly<Record<string, (value: never, ...args: never[]) => unknown>>;
  /** Vento plugins. */
  plugins?: readonly ((environment: never) => void)[];
  /** Reads templates again for every rendering, instead of once. */
  debug?: boolean;
}

/** A Vento engine with autoescape on. Vento itself loads when the first template is rendered. */
export function ventoEngine(
  options: VentoEngineOptions = {},
): { render(name: string, data?: object): Promise<string> } {
  const directories = [options.directories ?? "templates"].flat().map((folder) =>
    typeof folder === "string" && !folder.startsWith("file://")
      ? resolve(folder)
      : resolve(fileURLToPath(folder))
  );
  let loading: Promise<TemplateEngine> | undefined;
  return {
    // A plugin's own tags could reach the request without naming it.
    ...options.plugins ? {} : { lightRequest: true },
    async render(name, data) {
      loading ??= import("./renderer.ts").then((vento) =>
        vento.createRenderer(directories, options)
      );
      return await (await loading).render(name, data);
    },
  };
}
