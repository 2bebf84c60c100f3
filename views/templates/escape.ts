const SPECIAL = /[&<>"']/g;
/** A loop finds a near character fastest, and a regular expression a far one. */
const NEAR = 16;

const ENTITIES: Record<string, string> = {
  '"': "&quot;",
  "&": "&amp;",
  "'": "&#39;",
  "<": "&lt;",
  ">": "&gt;",
};
const byCode = Array.from({ length: 63 }, (_, code) => ENTITIES[String.fromCharCode(code)]);

/** Makes text safe between tags and in quoted attributes. */
export function escapeHtml(text: string): string {
  let escaped = "";
  let start = 0;
  SPECIAL.lastIndex = 0;
  while (SPECIAL.test(text)) {
    let index = SPECIAL.lastIndex - 1;
    do {
      const code = text.charCodeAt(index);
      const entity = code < byCode.length ? byCode[code] : undefined;
      if (entity === undefined) continue;
      escaped += text.slice(start, index) + entity;
      start = index + 1;
    } while (++index < text.length && index < start + NEAR);
    if (index === text.length) break;
    SPECIAL.lastIndex = index;
  }
  return start === 0 ? text : escaped + text.slice(start);
}
