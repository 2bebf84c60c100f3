/** The stand-in that a server may give to a function marked `lightRequest`. */
type MaybeLight = Request & { toStandard?(): Request };

export function toStandard(request: MaybeLight): Request {
  return request.toStandard ? request.toStandard() : request;
}

const HEAD =
  /^(?:async\b\s*)?(?:function\b[\s*]*[\w$]*\s*)?(?:\(\s*(?:[){]|([\w$]+)\s*[,)])|([\w$]+)\s*=>)/;
const OPAQUE = /\barguments\b|\beval\b|\[native code\]|\\u|\bvalueOf\b/;
/** A word, and the member that is read from it, if one is. */
const MENTION = /([\w$]+)(?=\s*\??\.\s*([A-Za-z]+)(?![\w$]|\s*=(?!=))|)/g;

/**
 * Whether a function does no more with its first argument than use its members, so that a light
 * request will do. It is marked so, or its source shows it; any doubt means no.
 */
export function takesLightRequest(target: object): boolean {
  const { fetch, lightRequest } = target as { fetch?: unknown; lightRequest?: boolean };
  if (lightRequest !== undefined) return lightRequest;
  if (fetch !== undefined || typeof target !== "function") return false;
  const source = Function.prototype.toString.call(target);
  const head = HEAD.exec(source);
  if (!head || OPAQUE.test(source)) return false;
  const name = head[1] ?? head[2];
  if (name === undefined) return true;
  const mentions = source.slice(head[0].length).matchAll(MENTION);
  return [...mentions].every(([, word, member]) => word !== name || isMember(member));
}

/** A property of the user's own would stay on the light request, and be missing from the other. */
function isMember(name: string | undefined): boolean {
  return name !== undefined && (name in Request.prototype || name === "toStandard");
}
