import vento from "ventojs";
import { RuntimeError } from "ventojs/core/errors.js";
import { hasResponse } from "../../convert-value.ts";
import { type TemplateEngine, TemplateError } from "../engine.ts";
import type { VentoEngineOptions } from "./engine.ts";
import { escapeOnce } from "./escaping.ts";
import { TemplateFolders } from "./folders.ts";
import { preferDataToHostGlobals } from "./host-globals.ts";
import { exactPositions, locateError } from "./locate-error.ts";
import { standardRequestOnUse } from "./request-use.ts";

export function createRenderer(
  directories: readonly string[],
  { functions, filters, plugins = [], debug }: VentoEngineOptions,
): TemplateEngine {
  const folders = new TemplateFolders(directories);
  const environment = vento({
    autoescape: true,
    includes: {
      resolve: (from, name) => environment.cache.has(name) ? name : folders.resolve(from, name),
      async load(name) {
        try {
          return { source: await folders.read(name) };
        } catch (error) {
          // Vento would remember the failure, and so every name that anybody has asked for.
          environment.cache.delete(name);
          throw error;
        }
      },
    },
  });
  for (
    const plugin of [
      exactPositions,
      escapeOnce,
      preferDataToHostGlobals,
      standardRequestOnUse,
      ...plugins,
    ]
  ) {
    plugin(environment as never);
  }
  Object.assign(environment.filters, filters);

  async function explain(error: unknown, name: string): Promise<unknown> {
    const cause = error instanceof RuntimeError ? error.cause : error;
    // An expected failure from a function that the template called is the answer.
    if (cause instanceof Response || hasResponse(cause)) return cause;
    const place = await locateError(environment, error);
    const reason = cause instanceof Error ? cause.message : String(cause);
    return new TemplateError(`Cannot render ${JSON.stringify(name)}: ${reason}`, {
      file: place.name && folders.fileOf(place.name),
      line: place.line,
      cause,
    });
  }

  return {
    async render(name, data) {
      if (debug) environment.cache.clear();
      try {
        return (await environment.run(name, Object.assign({}, functions, data))).content;
      } catch (error) {
        throw await explain(error, name);
      }
    },
  };
}
