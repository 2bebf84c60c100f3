import { plainText } from "../server-error.ts";

const HOST = /^(?:[\w.~-]+|\[[\da-f:.]+\])(?::\d{1,5})?$/i;

/** Nearly every request names the same host as the one before it. */
let lastValid: string | undefined;

/** Whether `text` is one host with an optional port, and so cannot alter the path of a URL. */
export function isHost(text: string): boolean {
  if (text === lastValid) return true;
  if (!HOST.test(text) || !URL.canParse(`http://${text}`)) return false;
  lastValid = text;
  return true;
}

export function refuseHost(): Response {
  return plainText(400, "Cannot read request: its Host header is repeated or malformed");
}
