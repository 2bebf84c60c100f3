import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { escape } from "../forms/html.ts";
import { PAGE_SCRIPT } from "./page-script.ts";

export interface Asset {
  readonly body: string;
  readonly type: string;
  readonly etag: string;
}

const SCRIPT = "text/javascript; charset=utf-8";

/** The style sheet's icons are data URLs, and "Try it out" may call any server of the document. */
export const PAGE_POLICY = "default-src 'self'; img-src 'self' data: blob:; " +
  "style-src 'self' 'unsafe-inline'; connect-src *; base-uri 'none'; frame-ancestors 'self'";

function toAsset(body: string, type: string): Asset {
  return { body, type, etag: `"${createHash("sha256").update(body).digest("base64url")}"` };
}

/** A bundler copies what is imported as text into its bundle, which has no package beside it. */
const bundled = {
  // @ts-ignore Only some compilers know this kind of import.
  "swagger-ui.css": () => import("swagger-ui-dist/swagger-ui.css", { with: { type: "text" } }),
  "swagger-ui-bundle.js": () =>
    // @ts-ignore The same.
    import("swagger-ui-dist/swagger-ui-bundle.js", { with: { type: "text" } }),
};

async function fromDisk(name: string): Promise<string> {
  // Pinned to the last release without install-time telemetry. The package tells its own folder,
  // which works wherever this module was loaded from.
  // @ts-ignore The package has no types, which only some compilers mind.
  const { default: folder } = await import("swagger-ui-dist/absolute-path.js");
  return await readFile(join(folder(), name), "utf8");
}

async function fromPackage(name: keyof typeof bundled, type: string): Promise<Asset> {
  const text: unknown = await bundled[name]().then((module) => module.default, () => undefined);
  // Not every runtime imports text.
  return toAsset(typeof text === "string" ? text : await fromDisk(name), type);
}

const loaders = new Map<string, () => Asset | Promise<Asset>>([
  ["/swagger-ui.css", () => fromPackage("swagger-ui.css", "text/css; charset=utf-8")],
  ["/swagger-ui-bundle.js", () => fromPackage("swagger-ui-bundle.js", SCRIPT)],
  ["/swagger-init.js", () => toAsset(PAGE_SCRIPT, SCRIPT)],
]);
const loaded = new Map<string, Asset>();

export async function assetAt(path: string): Promise<Asset | undefined> {
  const asset = loaded.get(path) ?? await loaders.get(path)?.();
  if (asset) loaded.set(path, asset);
  return asset;
}

export function renderPage(title: string, prefix: string): string {
  // Two slashes at the front would name another host.
  const base = escape(prefix.replace(/^[/\\]+/, "/").replace(/\/$/, ""));
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escape(title)}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${base}/swagger-ui.css">
</head>
<body>
<div id="swagger-ui" data-url="${base}/openapi.json"></div>
<script src="${base}/swagger-ui-bundle.js"></script>
<script src="${base}/swagger-init.js"></script>
</body>
</html>
`;
}
