// @ts-ignore The package has no types, which only some compilers mind.
import Negotiator from "negotiator";

function negotiate(request: Request, offered?: readonly string[]): string[] {
  const accept = request.headers.get("accept") || "*/*";
  return new Negotiator({ headers: { accept } }).mediaTypes(offered);
}

/** The media ranges that the client accepts, best first. No `Accept` header means all. */
export function acceptedTypes(request: Request): string[] {
  return negotiate(request);
}

/** Whether the client accepts a media type such as `text/html`. */
export function accepts(request: Request, type: string): boolean {
  return preferredType(request, [type]) !== undefined;
}

/** The offered media type that the client likes best, or undefined if it accepts none. */
export function preferredType<const Type extends string>(
  request: Request,
  offered: readonly Type[],
): Type | undefined {
  const wrong = offered.find((type) => !type.includes("/"));
  if (wrong !== undefined) {
    throw new TypeError(`Cannot negotiate "${wrong}": it is not a media type like "text/html"`);
  }
  return negotiate(request, offered)[0] as Type | undefined;
}
