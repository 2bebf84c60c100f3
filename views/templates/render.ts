import { bodyResponse } from "../convert-value.ts";
import { requestFor, textResponse } from "../fast-path.ts";
import type { ViewInfo } from "../info.ts";
import type { TemplateEngine } from "./engine.ts";

/** An engine whose templates also see the request, as it is at the time of rendering. */
export function bindEngine(engine: TemplateEngine, given: Request, info: ViewInfo): TemplateEngine {
  return {
    render(name, data) {
      const { url, params, query, state, basePath } = info;
      const { user, cspNonce } = state;
      const request = requestFor(engine, given);
      const shared = { request, url, params, query, state, basePath, user, cspNonce };
      return engine.render(name, Object.assign(shared, data));
    },
  };
}

export function requestEngine(info: { readonly state: unknown }, name: string): TemplateEngine {
  const engine = (info?.state as { templates?: TemplateEngine } | undefined)?.templates;
  if (engine) return engine;
  throw new Error(
    `Cannot render ${
      JSON.stringify(name)
    }: the templates() middleware has not run for this request`,
  );
}

const HTML = { "content-type": "text/html; charset=utf-8" };

export function htmlResponse(page: string, init: ResponseInit | undefined, info: object): Response {
  return init ? bodyResponse(page, HTML["content-type"], init) : textResponse(page, HTML, info);
}

/** Renders a template as an HTML response, with the engine of the `templates` middleware. */
export async function render(
  info: { readonly state: unknown },
  name: string,
  data?: object,
  init?: ResponseInit,
): Promise<Response> {
  return htmlResponse(await requestEngine(info, name).render(name, data), init, info);
}
