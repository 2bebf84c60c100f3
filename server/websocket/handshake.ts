import { ServerError } from "../server-error.ts";
import type { WebSocketOptions } from "./options.ts";

/** Returns a function that checks a handshake and gives its subprotocol, or throws the refusal. */
export function handshakeCheck({ protocols = [], origins = [] }: WebSocketOptions) {
  const isListed = originTest(origins);
  return ({ method, headers, url }: Request): string => {
    if (
      method !== "GET" || headers.get("upgrade")?.toLowerCase() !== "websocket" ||
      !tokens(headers.get("connection")?.toLowerCase()).includes("upgrade")
    ) throw refusal(426, "the request does not ask for an upgrade");
    if (headers.get("sec-websocket-version") !== "13") {
      throw refusal(426, "only version 13 is spoken");
    }
    if (!/^[+/\w]{22}==$/.test(headers.get("sec-websocket-key") ?? "")) {
      throw refusal(400, "Sec-WebSocket-Key is malformed");
    }

    // Browsers send cookies on a socket that any site opens, and always name that site.
    const origin = headers.get("origin");
    if (origin !== null && !isOwn(origin, url) && !isListed(origin)) {
      throw refusal(403, `origin ${JSON.stringify(origin)} is not allowed`);
    }

    const offered = tokens(headers.get("sec-websocket-protocol"));
    const protocol = protocols.find((name) => offered.includes(name));
    if (protocol || offered.length === 0) return protocol ?? "";
    // A browser would fail the connection anyway; this way the reason is known.
    throw refusal(400, `no offered subprotocol is spoken here (${protocols.join(", ") || "none"})`);
  };
}

export function refusal(status: number, reason: string): ServerError {
  return new ServerError(status, `Cannot open WebSocket: ${reason}`);
}

function tokens(header: string | null | undefined): string[] {
  return header?.split(",").map((token) => token.trim()).filter(Boolean) ?? [];
}

/** An HTTPS page of the same host counts too, since a proxy may have ended TLS unannounced. */
function isOwn(origin: string, url: string): boolean {
  const own = new URL(url);
  return origin === own.origin || origin === `https://${own.host}`;
}

function originTest(
  origins: NonNullable<WebSocketOptions["origins"]>,
): (origin: string) => boolean {
  if (origins === "*") return () => true;
  // Only `true` passes, or an async test would let everyone in.
  if (typeof origins === "function") return (origin) => origins(origin) === true;
  for (const origin of Array.isArray(origins) ? origins : [origins]) {
    if (Array.isArray(origins) && /^[a-z][a-z\d+.-]*:\/\/[^/?#*A-Z\s]+$/.test(origin)) continue;
    throw new TypeError(
      `Cannot define WebSocket: "origins" must list origins such as "https://app.example", not "${origin}"`,
    );
  }
  return (origin) => origins.includes(origin);
}
