import { refuseMessage } from "./error.ts";

/** One mailbox: `"ada@example.com"`, `"Ada <ada@example.com>"`, or its parts. Never a list. */
export type MailAddress = string | { readonly name?: string; readonly address: string };

/** An address that has been checked. */
export interface Mailbox {
  /** The display name, or `""`. */
  readonly name: string;
  /** Such as `ada@example.com`. */
  readonly address: string;
}

// Quotes, comments, groups and routes are left out: mail programs disagree on where they lead.
const WORD = "[\\p{L}\\p{M}\\p{N}#$&'*+/=?^_`{|}~-]+";
const LABEL = "[\\p{L}\\p{M}\\p{N}_-]+";
const ADDRESS = new RegExp(`^${WORD}(?:\\.${WORD})*@${LABEL}(?:\\.${LABEL})*$`, "u");
const NAMED = /^([^<>@\p{Cc}]*)<([^<>]*)>$/u;
const LONGEST_ADDRESS = 254;

/** Text for a header, where a line break would start another. */
export function oneLine(text: unknown, key: string): string {
  if (typeof text !== "string") refuseMessage(`"${key}" must be a string`);
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ").trim();
}

function split(text: string): { name?: string; address: string } {
  const [, name, address] = NAMED.exec(text.trim()) ?? [];
  if (address === undefined) return { address: text.trim() };
  return { name: name!.trim().replace(/^"(.*)"$/, "$1"), address };
}

export function mailboxOf(given: MailAddress, key: string): Mailbox {
  const { name = "", address } = typeof given === "string" ? split(given) : Object(given);
  const isValid = typeof address === "string" && address.length <= LONGEST_ADDRESS &&
    ADDRESS.test(address) &&
    // A mail program would decode this into another address.
    !/=\?.*\?=/.test(address);
  if (!isValid) {
    const shown = JSON.stringify(String(address).slice(0, 80));
    refuseMessage(`"${key}" has ${shown}, which is not one address (give several as an array)`);
  }
  return { name: oneLine(name, `${key}.name`), address };
}

export function mailboxesOf(
  given: MailAddress | readonly MailAddress[] | undefined,
  key: string,
): Mailbox[] {
  return given === undefined ? [] : [given].flat().map((each) => mailboxOf(each, key));
}
