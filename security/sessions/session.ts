import { stateOf } from "../http/middleware.ts";

/** A message for the next page that shows messages. */
export interface FlashMessage {
  /** The text. */
  readonly message: string;
  /** A word for the kind, such as `info` or `error`. */
  readonly category: string;
}

/**
 * One visitor's values, kept as JSON. Reading is asynchronous, since the session is loaded on first
 * use. Changes are saved with the response, and only if there are any.
 */
export interface Session<Data = Record<string, unknown>> {
  /** The value of a key, or undefined. */
  get<Key extends keyof Data & string>(key: Key): Promise<Data[Key] | undefined>;
  /** A shallow copy of all values. */
  all(): Promise<Partial<Data>>;
  /** Sets a value. */
  set<Key extends keyof Data & string>(key: Key, value: Data[Key]): void;
  /** Removes a value. */
  delete(key: keyof Data & string): void;
  /** Adds a flash message. The default category is `info`. */
  flash(message: string, category?: string): void;
  /** Gives the flash messages, oldest first, and removes them. */
  takeFlashes(): Promise<FlashMessage[]>;
  /** Starts the session's lifetime again, as any change does. */
  touch(): void;
  /** Moves the values to a new id, so that a stored session's old cookie is worthless. */
  renew(): void;
  /** Ends the session. What is set afterwards starts a new one. */
  destroy(): void;
}

/** `state.session`, typed to hold `Data`. */
export function getSession<Data = Record<string, unknown>>(
  info: { readonly state: object },
): Session<Data> {
  const { session } = stateOf(info as object, "get the session");
  if (session) return session as Session<Data>;
  throw new TypeError("Cannot get the session: sessions() has not run for this request");
}
