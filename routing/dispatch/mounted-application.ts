import type { Handler, Info } from "../contract.ts";
import { isPlain, rawPath } from "../matching/path.ts";
import { EXCHANGE, RequestInfo } from "./info.ts";
import { toStandard } from "./light-request.ts";

/** An application that skips the prefix by itself, which spares a copy of the request. */
interface PrefixAware {
  fetchUnder?(prefix: string, request: Request, info: Info): unknown;
}

// On Node a copy's signal stops following its source once the copy is garbage collected.
const copies = new WeakMap<Request, Request>();

/** Calls a mounted application with the first `depth` segments cut from the path. */
export function withoutPrefix(
  handler: Handler,
  { target, depth }: { target: PrefixAware; depth: number },
): Handler {
  if (depth === 0) return handler;
  return (request, outer) => {
    let { url } = request;
    if (!isPlain(rawPath(url))) url = new URL(url).href;
    const prefix = rawPath(url).split("/", depth + 1).join("/");
    const info = new RequestInfo((outer as RequestInfo)[EXCHANGE].below(prefix));
    if (target.fetchUnder && url === request.url) return target.fetchUnder(prefix, request, info);
    if (request.bodyUsed) {
      throw new TypeError(
        `Cannot call the application at ${prefix}: a middleware has read the body; read request.clone()`,
      );
    }
    const { origin, pathname, search } = new URL(url);
    const inner = origin + (pathname.slice(prefix.length) || "/") + search;
    // Deno upgrades only the request that it made, or one that inherits from it. A copy hangs.
    if ("Deno" in globalThis && request.headers.get("upgrade")?.toLowerCase() === "websocket") {
      return handler(Object.create(request, { url: { value: inner } }), info);
    }
    const copy = new Request(inner, toStandard(request));
    copies.set(request, copy);
    return handler(copy, info);
  };
}
