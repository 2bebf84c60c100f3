/** The index after the JSON string that opens at `start`, or the text's length if it never ends. */
export function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let before = end - 1;
    while (text.charCodeAt(before) === 92) before--;
    if ((end - before) % 2 === 1) return end + 1;
  }
  return text.length;
}

/** Valid JSON with quotes around each number that may be too large for a double to hold. */
export function quoteLongNumbers(text: string): string {
  const token = /"|-?(?:[\d.]{16,}(?:e[+-]?\d+)?|\d[\d.]*e[+-]?\d+)/gi;
  let quoted = "";
  let done = 0;
  for (let match; (match = token.exec(text));) {
    if (match[0] === '"') token.lastIndex = endOfString(text, match.index);
    else {
      quoted += `${text.slice(done, match.index)}"${match[0]}"`;
      done = token.lastIndex;
    }
  }
  return quoted + text.slice(done);
}
