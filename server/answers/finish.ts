import type { Answer, Connection } from "../runtimes/adapter.ts";
import type { ServerError } from "../server-error.ts";
import { endOnShutdown } from "./event-streams.ts";
import { adopt, isForeignResponse } from "./foreign.ts";
import { reframe } from "./framing.ts";
import { HEADERS, type Marked } from "./marks.ts";

/** Turns the application's answer into what the runtime sends. The answer itself is never changed. */
export function finish(response: Response, request: Request, connection: Connection): Answer {
  const { whole, bodyFailure } = connection;
  // A connection can linger in the old generation, and would keep the whole body there too.
  connection.whole = undefined;
  if (bodyFailure && response?.status !== bodyFailure.status) {
    response = overrule(response, bodyFailure);
  }
  connection.sendsWhole = whole !== undefined && response === whole ||
    (response as Marked | undefined)?.[HEADERS] !== undefined;
  if (connection.sendsWhole) return handOver(response, connection);
  if (!(response instanceof Response) && isForeignResponse(response)) response = adopt(response);
  if (!(response instanceof Response) || response.status === 0) {
    const given = response instanceof Response ? "a network error" : typeof response;
    throw new TypeError(`Cannot answer ${request.method}: got ${given} instead of a Response`);
  }
  if (connection.upgradePlan && response.status === 101) {
    checkHead(response, connection);
    void connection.client; // The runtime forgets it during the upgrade.
    return connection.upgrade(connection.upgradePlan, response);
  }
  if (response.headers.get("content-type")?.startsWith("text/event-stream")) {
    if (request.method !== "HEAD") response = endOnShutdown(response, connection);
  }
  const framed = reframe(response, request, connection);
  return framed instanceof Promise
    ? framed.then((ready) => handOver(ready, connection))
    : handOver(framed, connection);
}

function checkHead(response: Response, connection: Connection): void {
  const name = connection.unsendableHeader(response);
  if (name === undefined) return;
  response.body?.cancel().catch(() => {});
  throw new TypeError(`Cannot send response: its "${name}" header has a control character`);
}

function handOver(response: Response, connection: Connection): Answer {
  checkHead(response, connection);
  if (connection.server.draining) {
    // Tells the client not to send another request on a connection that is about to close.
    response = connection.copy(response);
    response.headers.set("connection", "close");
  }
  return connection.handOver(response);
}

/** A foreign application takes a failed read for a broken body or a bug, and answers 400 or 500. */
function overrule(answer: unknown, failure: ServerError): Response {
  const response = failure.toResponse();
  if (!(answer instanceof Response)) return response;
  answer.body?.cancel().catch(() => {});
  // Without these a browser would hide the status from the page.
  for (const [name, value] of answer.headers) {
    if (name === "vary" || name.startsWith("access-control-")) response.headers.set(name, value);
  }
  return response;
}
