/** Options of {@linkcode json}. */
export interface JsonResponseInit extends ResponseInit {
  /** Changes or selects values, as in `JSON.stringify`. */
  replacer?: ((key: string, value: unknown) => unknown) | readonly (string | number)[];
  /** Indents the output, as in `JSON.stringify`. */
  space?: string | number;
}

/** Whether HTTP forbids a body with this status. */
export function forbidsBody(status: number | undefined): boolean {
  return status === 204 || status === 304 || status === 205;
}

const IS_NODE = !("Deno" in globalThis || "Bun" in globalThis);
const TEXT = Symbol.for("crax.responseText");

/** Reading a body back is slow on Node, so Crax's server is told the text. */
function create(content: string | Uint8Array, init: ResponseInit): Response {
  const response = new Response(content as BodyInit, init);
  if (!IS_NODE || typeof content !== "string") return response;
  return Object.defineProperty(response, TEXT, { value: content, writable: true });
}

type Builder = (body: string | Uint8Array, init?: ResponseInit) => Response;

/** Makes responses that have this content type unless `init` gives another. */
export function typedResponse(type: string): Builder {
  const headers = { "content-type": type };
  const plain = { headers };
  return (body, init) => {
    if (init === undefined) return create(body, plain);
    const { status, statusText } = init;
    if (forbidsBody(status)) return new Response(null, init);
    if (init.headers === undefined) return create(body, { status, statusText, headers });
    const own = new Headers(init.headers);
    if (!own.has("content-type")) own.set("content-type", type);
    return create(body, { status, statusText, headers: own });
  };
}

const textResponse = typedResponse("text/plain; charset=utf-8");
const htmlResponse = typedResponse("text/html; charset=utf-8");
const jsonResponse = typedResponse("application/json");

/** A plain-text response. Bytes are taken to be UTF-8. */
export function text(body: string | Uint8Array, init?: ResponseInit): Response {
  return textResponse(body, init);
}

/** An HTML response. The markup is sent as it is, with nothing escaped. */
export function html(body: string | Uint8Array, init?: ResponseInit): Response {
  return htmlResponse(body, init);
}

/** A JSON response. `undefined` is sent as `null`. */
export function json(value: unknown, init?: JsonResponseInit): Response {
  const body = init === undefined
    ? JSON.stringify(value)
    : JSON.stringify(value, init.replacer as string[] | undefined, init.space);
  if (body === undefined && value !== undefined) {
    throw new TypeError(`Cannot send JSON: this ${typeof value} has no JSON form`);
  }
  return jsonResponse(body ?? "null", init);
}
