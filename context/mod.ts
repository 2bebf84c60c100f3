/**
 * Request-scoped context with plugins, readers for request headers, and an access log.
 *
 * @module
 */
export { accessLog, type AccessLogEntry, type AccessLogOptions } from "./access-log.ts";
export { type BuiltInContext, context, type RequestContext } from "./context.ts";
export {
  ContextConfigError,
  ContextDoesNotExistError,
  ContextError,
  type ContextErrorResponse,
  DateFormatError,
  MiddlewareValidationError,
  WrongUUIDError,
} from "./errors.ts";
export { acceptedTypes, accepts, preferredType } from "./headers/accept.ts";
export {
  getContentLength,
  getContentType,
  getCookies,
  getReferrer,
  getRequestDate,
  type RequestContentType,
} from "./headers/readers.ts";
export {
  type ContextMiddleware,
  contextMiddleware,
  type ContextMiddlewareOptions,
} from "./middleware.ts";
export { apiKey, dateHeader, forwardedFor, headerPlugin, userAgent } from "./plugins/headers.ts";
export { correlationId, requestId, uuidPlugin, type UuidPluginOptions } from "./plugins/ids.ts";
export { type ContextPlugin, HeaderKeys } from "./plugins/plugin.ts";
export { currentRequest, runWithContext } from "./storage.ts";
