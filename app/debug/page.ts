import { createHash } from "node:crypto";
import { preferredType } from "@crax/context";
import { html, text } from "@crax/responses";
import { escape } from "./escape.ts";
import { buildReport, type Circumstances, type Report, type ShownFrame } from "./report.ts";

const STYLE = `
:root { color-scheme: light dark; --soft: #8882; --accent: light-dark(#b3261e, #ff8a80) }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; padding: 0 1rem }
h1, h2 { margin: 2rem 0 .25rem } h1 { color: var(--accent); margin-top: 0 }
.message { font-size: 1.2rem; white-space: pre-wrap; overflow-wrap: anywhere; margin: 0 0 1rem }
details { border: 1px solid var(--soft); border-radius: 6px; margin: .4rem 0 }
summary { padding: .35rem .7rem; cursor: pointer; overflow-wrap: anywhere }
.library summary, footer, .request, pre i { opacity: .7 }
pre, table, summary, .request { font: 13px/1.6 ui-monospace, monospace }
pre { margin: 0; overflow-x: auto; border-top: 1px solid var(--soft) }
pre > * { display: block; min-width: max-content }
pre i { display: inline-block; width: 3.5em; padding-right: 1em; text-align: right; font-style: normal; user-select: none }
mark { background: #f443; color: inherit }
table { border-collapse: collapse; width: 100% }
th, td { text-align: left; vertical-align: top; padding: .2rem .7rem; border-top: 1px solid var(--soft) }
th { width: 16rem } td { overflow-wrap: anywhere } footer { margin-top: 2rem }`;

const HEADERS = {
  "cache-control": "no-store",
  "content-security-policy": `default-src 'none'; style-src 'sha256-${
    createHash("sha256").update(STYLE).digest("base64")
  }'`,
};

function frameHtml({ callee, file, line, isOwn, source }: ShownFrame): string {
  const lines = source.map(([number, code]) => {
    const tag = number === line ? "mark" : "span";
    return `<${tag}><i>${number}</i>${escape(code)}</${tag}>`;
  });
  return `<details ${isOwn ? "open" : 'class="library"'}>
<summary><b>${escape(file)}:${line}</b> ${escape(callee)}</summary>
${lines.length > 0 ? `<pre>${lines.join("")}</pre>` : ""}</details>`;
}

/** Folds each long run of library frames into one line, so that the project's own stand out. */
function stackHtml(frames: readonly ShownFrame[]): string {
  const runs: ShownFrame[][] = [];
  for (const frame of frames) {
    if (frame.isOwn || runs.at(-1)?.[0]?.isOwn !== false) runs.push([frame]);
    else runs.at(-1)!.push(frame);
  }
  return runs.map((run) => {
    const html = run.map(frameHtml).join("\n");
    if (run.length < 3 || runs.length === 1) return html;
    return `<details class="library"><summary>${run.length} frames in libraries</summary>${html}</details>`;
  }).join("\n");
}

function toHtml({ errors, requestLine, tables }: Report): string {
  const stacks = errors.map(({ name, message, frames }, index) =>
    (index === 0 ? `<h1>${escape(name)}</h1>` : `<h2>Caused by ${escape(name)}</h2>`) +
    `<p class="message">${escape(message)}</p>${stackHtml(frames)}`
  );
  const sections = Object.entries(tables).filter(([, rows]) => rows.length > 0).map((
    [title, rows],
  ) =>
    `<h2>${title}</h2><table>${
      rows.map(([name, value]) => `<tr><th>${escape(name)}<td>${escape(value)}`).join("")
    }</table>`
  );
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>${escape(`${errors[0]!.name} in ${requestLine}`)}</title><style>${STYLE}</style>
<p class="request">${escape(requestLine)}</p>
${[...stacks, ...sections].join("\n")}
<footer>You see this page because the <code>debug</code> setting is on.</footer></html>`;
}

function toText({ errors, requestLine }: Report): string {
  const stacks = errors.map(({ name, message, frames }) =>
    [
      `${name}: ${message}`,
      ...frames.map(({ callee, file, line }) => `    at ${file}:${line} ${callee}`),
    ]
      .join("\n")
  );
  return `${requestLine}\n\n${stacks.join("\nCaused by ")}\n`;
}

/** The page for a browser, and plain text for any other client. */
export function debugResponse(error: unknown, circumstances: Circumstances): Response {
  const report = buildReport(error, circumstances);
  const init = { status: 500, headers: HEADERS };
  return preferredType(circumstances.request, ["text/plain", "text/html"]) === "text/html"
    ? html(toHtml(report), init)
    : text(toText(report), init);
}
