/** One server-sent event. */
export interface ServerSentEvent {
  /** A string is sent as it is, and anything else as JSON. */
  data?: unknown;
  /** The event's type. Browsers default to `message`. */
  event?: string;
  /** Comes back as `Last-Event-ID` when the browser reconnects. */
  id?: string | number;
  /** Milliseconds that the browser waits before it reconnects. */
  retry?: number;
  /** Text that clients ignore. */
  comment?: string;
}

const FIELDS = ["data", "event", "id", "retry", "comment"];

function refuse(reason: string): never {
  throw new TypeError(`Cannot send event: ${reason}`);
}

function lines(field: string, value: string): string {
  return `${field}: ${value.replace(/\r\n?|\n/g, `\n${field}: `)}\n`;
}

function singleLine(field: string, value: string): string {
  if (/[\r\n\0]/.test(value)) refuse(`"${field}" contains a line break or NUL`);
  return `${field}: ${value}\n`;
}

/** The wire form of an event. A string stands for its `data`. */
export function formatEvent(item: ServerSentEvent | string): string {
  if (typeof item === "string") return lines("data", item) + "\n";
  if (typeof item !== "object" || item === null) refuse(`${item} is not a string or an object`);
  if (ArrayBuffer.isView(item)) refuse("it is bytes; send those with stream()");
  const unknown = Object.keys(item).find((key) => !FIELDS.includes(key));
  if (unknown) refuse(`${JSON.stringify(unknown)} is not a field; put your value in "data"`);

  const { data, event, id, retry, comment } = item;
  let block = "";
  if (comment !== undefined) block += lines("", comment);
  if (id !== undefined) block += singleLine("id", String(id));
  if (event !== undefined) block += singleLine("event", String(event));
  if (retry !== undefined) {
    if (!Number.isSafeInteger(retry) || retry < 0) refuse('"retry" is not whole milliseconds');
    block += `retry: ${retry}\n`;
  }
  if (data !== undefined) {
    const payload = typeof data === "string" ? data : JSON.stringify(data);
    block += lines("data", payload ?? refuse('"data" has no JSON form'));
  } else if (event !== undefined) {
    // Browsers do not dispatch an event that has no data line.
    block += "data: \n";
  }
  return block + "\n";
}
