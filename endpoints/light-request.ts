/** On Node a server may give a stand-in for the request. See "Light requests" in the architecture. */
type MaybeLight = Request & { toStandard?(): Request; [ORIGIN]?: Request };

const ORIGIN: unique symbol = Symbol.for("crax.lightRequest");

export function isLight(request: MaybeLight): request is Request & { toStandard(): Request } {
  return request.toStandard !== undefined;
}

/** The one object that keeps a request's body and scope, whichever form of it is at hand. */
export function holderOf(request: MaybeLight): Request {
  return request[ORIGIN] ?? request;
}
