import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { withRequestOnUse } from "../../fast-path.ts";
import type { Renderer, VentoEngineOptions } from "./options.ts";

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
  const engine: Renderer = {
    render(name, data) {
      if (loaded) return loaded.render(name, data);
      loading ??= import("./renderer.ts").then((vento) =>
        loaded = vento.createRenderer(directories, options)
      );
      return loading.then((renderer) => renderer.render(name, data));
    },
  };
  // A plugin's own tags could reach the request without naming it.
  return options.plugins ? engine : withRequestOnUse(engine);
}
