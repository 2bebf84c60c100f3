import { createHash } from "node:crypto";
import { CONTROL_STYLES } from "./control-styles.ts";
import { FRAME_STYLES } from "./frame-styles.ts";
import { PAGE_STYLES } from "./page-styles.ts";
import { SCRIPT } from "./script.ts";

const STYLES = FRAME_STYLES + CONTROL_STYLES + PAGE_STYLES;
const ASSETS = new Map([
  ["admin.css", ["text/css", STYLES]],
  ["admin.js", ["text/javascript", SCRIPT]],
]);

/** Changes with the content, so that browsers may keep the files for good. */
export const ASSET_VERSION: string = createHash("sha256").update(STYLES + SCRIPT).digest("hex")
  .slice(0, 10);

export const FAVICON: string = "data:image/svg+xml," + encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="8" fill="#4f46e5"/>' +
    '<path d="M9 11h14M9 16h14M9 21h8" stroke="#fff" stroke-width="2.5" stroke-linecap="round"/></svg>',
);

export function assetResponse(name: string): Response | undefined {
  const [type, content] = ASSETS.get(name) ?? [];
  if (!type) return undefined;
  return new Response(content, {
    headers: {
      "content-type": `${type}; charset=utf-8`,
      "cache-control": "public, max-age=31536000, immutable",
    },
  });
}
