const SPECIAL = /[&<>"']/;

function entityFor(code: number): string | undefined {
  switch (code) {
    case 34:
      return "&quot;";
    case 38:
      return "&amp;";
    case 39:
      return "&#39;";
    case 60:
      return "&lt;";
    case 62:
      return "&gt;";
  }
}

/** Makes text safe between tags and in quoted attributes. */
export function escapeHtml(text: string): string {
  // A loop, since `replace` with a callback took a tenth of a page's time.
  let index = text.search(SPECIAL);
  if (index === -1) return text;
  let escaped = "";
  let start = 0;
  for (; index < text.length; index++) {
    const entity = entityFor(text.charCodeAt(index));
    if (entity === undefined) continue;
    escaped += text.slice(start, index) + entity;
    start = index + 1;
  }
  return escaped + text.slice(start);
}
