import { context, HeaderKeys } from "@crax/context";

type Source = () => Readonly<Record<string, string>>;

const sources = new Set<Source>();
const LONGEST = 8192;

/**
 * Adds what `source` gives, such as a `traceparent`, to the context of every job that this process
 * enqueues. Gives the function that ends this.
 */
export function carryIntoJobs(source: () => Readonly<Record<string, string>>): () => void {
  sources.add(source);
  return () => void sources.delete(source);
}

/** Of the request's context only the ids are taken, since the rest may hold an API key. */
export function carriedContext(action: string, given: object | undefined): string | null {
  const carried: Record<string, unknown> = {};
  for (const key of context.exists() ? [HeaderKeys.requestId, HeaderKeys.correlationId] : []) {
    if (typeof context.get(key) === "string") carried[key] = context.get(key);
  }
  Object.assign(carried, ...Array.from(sources, (source) => source()), given);
  const values = Object.values(carried);
  if (values.length === 0) return null;
  const text = JSON.stringify(carried);
  if (text.length <= LONGEST && values.every((value) => typeof value === "string")) return text;
  throw new TypeError(
    `${action}: "context" must hold only strings, of ${LONGEST} characters in all`,
  );
}
