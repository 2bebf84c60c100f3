import type { ServerResponse } from "node:http";
import { LINGER } from "../../requests/upload.ts";
import type { Incoming } from "./incoming.ts";

/**
 * For a response that is ahead of its request's body. Closing on unread data would reset the
 * connection before the client has read the answer, so the rest is taken in, for a limited time.
 */
export function linger(outgoing: ServerResponse): void {
  // Ahead of Node's own listener, which closes a connection that is not kept alive.
  outgoing.prependListener("finish", onFinish);
}

function onFinish(this: ServerResponse): void {
  const incoming = this.req;
  if (incoming.complete) return;
  const { socket } = incoming;
  let isClosing = false;
  socket.destroySoon = () => {
    isClosing = true;
    socket.end();
  };
  // Node forgets an answered request, so a read that is under way would never hear the client leave.
  const onLeave = () => incoming.complete || incoming.destroy();
  const timer = setTimeout(() => incoming.complete ? release() : socket.destroy(), LINGER);
  (timer as unknown as { unref?(): void }).unref?.();
  function release(): void {
    clearTimeout(timer);
    socket.off("close", onLeave);
    Reflect.deleteProperty(socket, "destroySoon");
    if (isClosing) socket.destroySoon();
  }
  socket.once("close", onLeave);
  incoming.once("close", release);
  // A body that is read whole bypasses the stream, which closes only if it flows.
  if ((incoming as Incoming).receiver) incoming.resume();
}
