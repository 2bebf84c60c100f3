/**
 * Class views and Vento templates.
 *
 * @module
 */
export { BaseView, type ViewMeta } from "./classes/base-view.ts";
export { JSONView } from "./classes/json-view.ts";
export { SwaggerView } from "./classes/swagger-view.ts";
export { TemplateView } from "./classes/template-view.ts";
export type { ViewInfo, ViewQuery } from "./info.ts";
export { type TemplateEngine, TemplateError } from "./templates/engine.ts";
export {
  templates,
  type TemplatesMiddleware,
  type TemplatesOptions,
} from "./templates/middleware.ts";
export { render } from "./templates/render.ts";
export { ventoEngine } from "./templates/vento/engine.ts";
export type { VentoEngineOptions } from "./templates/vento/options.ts";
