import type { FlashMessage } from "./session.ts";

/** Who is logged in. It is apart from the data, so that no `session.set` can change it. */
export interface SessionLogin {
  readonly id: string;
  readonly type: "string" | "number" | "bigint";
  readonly digest: string;
}

/** What a session holds. */
export interface SessionRecord {
  data: Record<string, unknown>;
  flashes: FlashMessage[];
  login: SessionLogin | undefined;
}

const VERSION = 1;

export function emptyRecord(): SessionRecord {
  return { data: Object.create(null), flashes: [], login: undefined };
}

/** With `expires` left at 0, equal text means that nothing has changed. */
export function encodeRecord({ data, flashes, login }: SessionRecord, expires = 0): string {
  try {
    return JSON.stringify({ v: VERSION, expires, data, flashes, login });
  } catch (cause) {
    throw new TypeError(`Cannot save session: a value is not JSON (${cause})`, { cause });
  }
}

/** Undefined for a record that has expired, is damaged, or is of another version. */
export function decodeRecord(text: string): SessionRecord | undefined {
  try {
    const { v, expires, data, flashes, login } = JSON.parse(text);
    if (v !== VERSION || !(expires > Date.now()) || !Array.isArray(flashes)) return undefined;
    return { data: Object.setPrototypeOf(data, null), flashes, login };
  } catch {
    return undefined;
  }
}
