import { ContextConfigError, type ContextErrorResponse, WrongUUIDError } from "../errors.ts";
import { storage } from "../storage.ts";
import { builtInPlugin, type ContextPlugin, HeaderKeys, headerName } from "./plugin.ts";

/** Options of {@linkcode requestId}, {@linkcode correlationId} and {@linkcode uuidPlugin}. */
export interface UuidPluginOptions {
  /** Ignores the id that the client sent. Default: false. */
  readonly forceNew?: boolean;
  /** Refuses an id that is not a UUID, with or without dashes. Default: true. */
  readonly validate?: boolean;
  /** The version of generated ids: 4 is random, 7 starts with the time. Default: 4. */
  readonly version?: 4 | 7;
  /** The answer to an id that is refused. */
  readonly errorResponse?: ContextErrorResponse;
}

const UUID = /^(?:[\da-f]{32}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/i;
const FIT_FOR_LOGS = /^[ -~]{1,200}$/;

function uuid7(): string {
  const time = Date.now().toString(16).padStart(12, "0");
  return `${time.slice(0, 8)}-${time.slice(8)}-7${crypto.randomUUID().slice(15)}`;
}

/** A plugin that takes an id from a header or generates one, and sends it back in that header. */
export function uuidPlugin(key: string, options: UuidPluginOptions = {}): ContextPlugin<string> {
  const { forceNew = false, validate = true, version = 4, errorResponse } = options;
  if (version !== 4 && version !== 7) {
    throw new ContextConfigError(
      `Cannot make plugin for ${key}: UUID version ${version} is not 4 or 7`,
    );
  }
  const name = headerName(key);

  const generate = () => version === 4 ? crypto.randomUUID() : uuid7();

  return builtInPlugin({
    key,
    errorResponse,
    processRequest(request) {
      // An id that an outer context middleware made stays. The client's is judged again.
      const known = storage.getStore()?.data[key];
      if (typeof known === "string" && known !== request.headers.get(name)) return known;
      const sent = forceNew ? null : request.headers.get(name);
      if (!sent) return generate();
      if (!validate) return FIT_FOR_LOGS.test(sent) ? sent : generate();
      if (UUID.test(sent)) return sent;
      throw new WrongUUIDError(`Cannot read header ${key}: it is not a UUID`);
    },
    enrichResponse: (response, id) => response.headers.set(name, id),
  });
}

/** Gives each request an `X-Request-ID`, which names this one request. */
export function requestId(options?: UuidPluginOptions): ContextPlugin<string> {
  return uuidPlugin(HeaderKeys.requestId, options);
}

/** Gives each request an `X-Correlation-ID`, which follows one action across services. */
export function correlationId(options?: UuidPluginOptions): ContextPlugin<string> {
  return uuidPlugin(HeaderKeys.correlationId, options);
}
