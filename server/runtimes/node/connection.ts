import type { ServerResponse } from "node:http";
import { hasControl, nameWithControl } from "../../answers/control-characters.ts";
import { HEADERS, type Marked } from "../../answers/marks.ts";
import type { ServerState } from "../../lifecycle/server-state.ts";
import type { ClientAddress } from "../../options.ts";
import { plainText } from "../../server-error.ts";
import type { UpgradePlan } from "../../websocket/transport.ts";
import { Connection, type Watch } from "../adapter.ts";
import { IS_NODE } from "./is-node.ts";
import { LightResponse } from "./light/response.ts";
import type { Usage } from "./stalls.ts";

const DECODED = /^(?:\s*(?:gzip|x-gzip|deflate|br)\s*(?:,|$))+$/i;

export class NodeConnection extends Connection {
  upgraded = false;
  /** Held so that it is not garbage collected, after which its signal would never fire. */
  request: Request | undefined;
  usage: Usage | undefined;
  readonly outgoing: ServerResponse;
  /** For an upgrade request, the bytes that arrived after its headers. */
  readonly #head: Uint8Array | undefined;
  #controller: AbortController | undefined;
  #onAbort: ((reason: unknown) => void) | undefined;
  #isWatched = false;

  constructor(server: ServerState, outgoing: ServerResponse, head: Uint8Array | undefined) {
    super(server);
    this.outgoing = outgoing;
    this.#head = head;
  }

  /** Fires when the client leaves before the response is complete. */
  get signal(): AbortSignal {
    this.#watch();
    return (this.#controller ??= new AbortController()).signal;
  }

  /** Takes one listener, for the request's standard form. */
  onAbort(listener: (reason: unknown) => void): void {
    this.#watch();
    if (this.#controller?.signal.aborted) listener(this.#controller.signal.reason);
    else this.#onAbort = listener;
  }

  #watch(): void {
    if (this.#isWatched) return;
    this.#isWatched = true;
    const onClose = () => this.outgoing.writableEnded || this.#abort();
    if (this.outgoing.destroyed) onClose();
    else this.outgoing.on("close", onClose);
  }

  #abort(): void {
    const controller = this.#controller ??= new AbortController();
    if (controller.signal.aborted) return;
    controller.abort();
    this.#onAbort?.(controller.signal.reason);
  }

  override createResponse(
    body: string | Uint8Array,
    headers: Record<string, string>,
    status = 200,
  ): Response {
    if (!IS_NODE) return super.createResponse(body, headers, status);
    return this.whole = new LightResponse(body, headers, status) as unknown as Response;
  }

  /** On Node itself, one sweep over the connections times all bodies. */
  timeBody(request: Request, size: number, watch: Watch): Request {
    return IS_NODE ? request : watch(request, this, size);
  }

  override get discardsBodies(): boolean {
    return true;
  }

  override wasDecoded({ url, headers }: Response): boolean {
    return IS_NODE && url !== "" && DECODED.test(headers.get("content-encoding")!);
  }

  override unsendableHeader(response: Response): string | undefined {
    if (!(response instanceof LightResponse) || response.standard) {
      return (response as Marked)[HEADERS] ? undefined : nameWithControl([...response.headers]);
    }
    const { lines } = response;
    for (let index = 0; index < lines.length; index += 2) {
      if (hasControl(lines[index + 1]!, index / 2)) return lines[index];
    }
  }

  protected peer(): ClientAddress | undefined {
    const { remoteAddress, remotePort = 0 } = this.outgoing.req.socket ?? {};
    return remoteAddress ? { host: remoteAddress, port: remotePort } : undefined;
  }

  async upgrade(plan: UpgradePlan, response: Response): Promise<Response> {
    if (!this.#head) return plainText(400, "Cannot open WebSocket: the handshake failed");
    const { upgradeOnNode } = await import("./upgrade.ts");
    this.upgraded = true;
    upgradeOnNode(this.outgoing, { plan, head: this.#head, headers: response.headers });
    return response;
  }

  override endStream(controller: ReadableStreamDefaultController): void {
    controller.close();
    this.#abort();
  }
}
