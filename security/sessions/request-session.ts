import { randomBytes } from "node:crypto";
import type { SessionCookie } from "./cookie.ts";
import { decodeRecord, emptyRecord, encodeRecord, type SessionRecord } from "./record.ts";
import type { Seal } from "./seal.ts";
import type { FlashMessage, Session } from "./session.ts";
import type { SessionStore } from "./store.ts";

/** What is the same for every request of one `sessions()`. */
export interface SessionSettings {
  readonly cookie: SessionCookie;
  readonly seal: Seal;
  readonly store: SessionStore | undefined;
  readonly maxAge: number;
}

type Change = (record: SessionRecord) => unknown;

const EMPTY = encodeRecord(emptyRecord());

/** The session of one request. Changes are noted, and applied once the record has been loaded. */
export class RequestSession implements Session {
  /** Whether the response may depend on the cookie. */
  isUsed = false;
  readonly #settings: SessionSettings;
  readonly #cookieHeader: string | null;
  readonly #changes: Change[] = [];
  #loading: Promise<SessionRecord> | undefined;
  #record: SessionRecord | undefined;
  /** The id under which the store had the session. */
  #id: string | undefined;
  #loadedText = EMPTY;
  #mustSave = false;
  #mustRenew = false;
  #isClosed = false;

  constructor(settings: SessionSettings, cookieHeader: string | null) {
    this.#settings = settings;
    this.#cookieHeader = cookieHeader;
  }

  async get(key: string): Promise<unknown> {
    return (await this.read()).data[key];
  }

  async all(): Promise<Record<string, unknown>> {
    return { ...(await this.read()).data };
  }

  set(key: string, value: unknown): void {
    this.change(({ data }) => data[key] = value);
  }

  delete(key: string): void {
    this.change(({ data }) => delete data[key]);
  }

  flash(message: string, category = "info"): void {
    this.change(({ flashes }) => flashes.push({ message, category }));
  }

  async takeFlashes(): Promise<FlashMessage[]> {
    const { flashes } = await this.read();
    if (flashes.length > 0) this.change((record) => record.flashes = []);
    return [...flashes];
  }

  touch(): void {
    this.change(() => this.#mustSave = true);
  }

  renew(): void {
    this.change(() => this.#mustSave = this.#mustRenew = true);
  }

  destroy(): void {
    this.renew();
    this.change((record) => Object.assign(record, emptyRecord()));
  }

  /** Whether it is known, with no decoding, that the session holds nothing. */
  isBlank(): boolean {
    this.isUsed = true;
    return !this.#record && this.#changes.length === 0 &&
      !this.#cookieHeader?.includes(this.#settings.cookie.name);
  }

  read(): Promise<SessionRecord> {
    this.isUsed = true;
    return this.#loading ??= this.#load();
  }

  change(change: Change): void {
    if (this.#isClosed) {
      throw new TypeError("Cannot change the session: the response's headers are already made");
    }
    this.isUsed = true;
    this.#changes.push(change);
    if (this.#record) change(this.#record);
  }

  /**
   * Goes on as if the request had no session. The cookie is left alone, since the browser may have
   * a newer one by the time this response arrives.
   */
  disown(): void {
    this.#id = undefined;
    this.#loadedText = EMPTY;
    this.#withChanges(Object.assign(this.#record!, emptyRecord()));
  }

  /** Refuses further changes, and tells whether `save` has anything to do. */
  close(): boolean {
    this.#isClosed = true;
    const record = this.#record;
    // Compared as text, since a value may have been changed in place.
    return record
      ? this.#mustSave || encodeRecord(record) !== this.#loadedText
      : this.#changes.length > 0;
  }

  /** Gives the cookie's new value: empty to remove the cookie, undefined to leave it alone. */
  async save(): Promise<string | undefined> {
    let record = await this.read();
    if (!this.close()) return undefined;
    const { store, seal, maxAge } = this.#settings;
    const expires = Date.now() + maxAge * 1000;
    const stored = () => ({ record: encodeRecord(record, expires), expires });
    const isEmpty = () => encodeRecord(record) === EMPTY;

    if (store && this.#id !== undefined) {
      if (!this.#mustRenew && !isEmpty()) {
        // A session that has ended meanwhile stays ended, and its successor keeps its cookie.
        return await store.update(this.#id, stored()) ? seal.close(this.#id) : undefined;
      }
      // For the same reason, only this request's own changes may move to a new id then.
      if (!await store.delete(this.#id)) {
        record = this.#withChanges(emptyRecord());
        if (isEmpty()) return undefined;
      }
    }
    if (isEmpty()) return this.#loadedText === EMPTY ? undefined : "";
    if (!store) return seal.close(stored().record);
    const id = randomBytes(32).toString("base64url");
    await store.create(id, stored());
    return seal.close(id);
  }

  async #load(): Promise<SessionRecord> {
    const { cookie, seal, store } = this.#settings;
    const opened = seal.open(cookie.read(this.#cookieHeader) ?? "");
    const text = store && opened ? await store.get(opened) : opened;
    const record = text ? decodeRecord(text) : undefined;
    if (record) {
      if (store) this.#id = opened;
      this.#loadedText = encodeRecord(record);
    }
    return this.#record = this.#withChanges(record ?? emptyRecord());
  }

  #withChanges(record: SessionRecord): SessionRecord {
    for (const change of this.#changes) change(record);
    return record;
  }
}
