import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** An engine that always gives a promise. */
export interface Renderer {
  render(name: string, data?: object): Promise<string>;
}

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
  let loading: Promise<Renderer> | undefined;
  let loaded: Renderer | undefined;
  return {
    // A plugin's own tags could reach the request without naming it.
    ...options.plugins ? {} : { lightRequest: true },
    render(name, data) {
      if (loaded) return loaded.render(name, data);
      loading ??= import("./renderer.ts").then((vento) =>
        loaded = vento.createRenderer(directories, options)
      );
      return loading.then((renderer) => renderer.render(name, data));
    },
  };
}
