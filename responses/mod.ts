/**
 * Text, JSON, redirects, files, streams, events, proxied answers, cookies and HTTP errors as standard responses.
 *
 * @module
 */
export { compress, type CompressMiddleware, type CompressOptions } from "./compression/compress.ts";
export { html, json, type JsonResponseInit, text } from "./content.ts";
export { deleteCookie, setCookie, type SetCookieOptions } from "./cookies.ts";
export { file, type FileResponseOptions } from "./files/file.ts";
export type { FileTransferOptions } from "./files/send-file.ts";
export {
  staticFiles,
  type StaticFilesHandler,
  type StaticFilesOptions,
} from "./files/static-files.ts";
export { HttpError, type HttpErrorOptions } from "./http-error.ts";
export { proxy, type ProxyCallOptions } from "./proxy/proxy.ts";
export { redirect } from "./redirect.ts";
export type { ServerSentEvent } from "./streams/event-format.ts";
export type { StreamSource } from "./streams/producer.ts";
export { sse, type SseResponseInit } from "./streams/sse.ts";
export { stream } from "./streams/stream.ts";
