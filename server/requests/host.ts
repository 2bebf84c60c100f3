const HOST = /^(?:[\w.~-]+|\[[\da-f:.]+\])(?::\d{1,5})?$/i;

/** Whether `text` is a host with an optional port, and so cannot alter the path of a URL. */
export function isHost(text: string): boolean {
  return HOST.test(text);
}
