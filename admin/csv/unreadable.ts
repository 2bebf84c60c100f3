/** A fault in a file or in one of its cells. The message is for the person who sent the file. */
export class Unreadable extends Error {}

/** The start of a text, to fit into a message or a table. */
export function shortened(text: string): string {
  return text.length > 80 ? `${text.slice(0, 79).toWellFormed()}…` : text;
}

export function refuseCell(text: string, reason: string): never {
  throw new Unreadable(`“${shortened(text)}” ${reason}`);
}
