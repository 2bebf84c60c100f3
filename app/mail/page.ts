import { Buffer } from "node:buffer";
import type { Mail, Mailbox } from "@crax/mail";
import { html } from "@crax/responses";
import { escape } from "../debug/escape.ts";

const STYLE = `
:root { color-scheme: light dark }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 50rem; margin: 2rem auto; padding: 0 1rem }
details { border: 1px solid #8884; border-radius: 6px; margin: .5rem 0; padding: .5rem 1rem }
summary { cursor: pointer } summary span, th, footer { opacity: .7 }
th { text-align: left; font-weight: normal; padding-right: 1rem }
pre { white-space: pre-wrap } details { overflow-wrap: anywhere }
iframe { width: 100%; height: 24rem; border: 1px solid #8884; background: white }`;

// A frame inherits this, so a mail's HTML can run no script and fetch nothing.
const HEADERS = {
  "cache-control": "no-store",
  "content-security-policy":
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'",
};

const dataUrl = (content: Uint8Array, type = "application/octet-stream") =>
  `data:${type};base64,${Buffer.from(content).toString("base64")}`;

const listed = (boxes: readonly Mailbox[]) =>
  escape(boxes.map(({ name, address }) => name ? `${name} <${address}>` : address).join(", "));

const withLinks = (text: string) =>
  text.split(/(https?:\/\/[^\s<>"]+)/).map(escape)
    .map((part, at) => at % 2 ? `<a href="${part}">${part}</a>` : part).join("");

function frameOf({ html, attachments }: Mail): string {
  const body = html!.replace(/\bcid:([\w.@-]+)/g, (reference, name) => {
    const image = attachments.find(({ cid }) => cid === name);
    return image ? dataUrl(image.content, image.contentType) : reference;
  });
  const source = escape(`<base target="_blank">${body}`);
  return `<iframe title="HTML" sandbox="allow-popups allow-popups-to-escape-sandbox" srcdoc="${source}"></iframe>`;
}

function mailHtml(mail: Mail, position: number): string {
  const files = mail.attachments.map(({ filename, content }) =>
    `<a download="${escape(filename)}" href="${dataUrl(content)}">${escape(filename)}</a>`
  );
  const rows = Object.entries({
    "From": listed([mail.from]),
    "To": listed(mail.to),
    "Cc": listed(mail.cc),
    "Bcc": listed(mail.bcc),
    "Reply to": listed(mail.replyTo),
    "Files": files.join(", "),
  }).filter(([, value]) => value).map(([name, value]) => `<tr><th>${name}<td>${value}`);
  return `<details${position === 0 ? " open" : ""}>
<summary><b>${escape(mail.subject)}</b> <span>${escape(mail.recipients.join(", "))}</span></summary>
<table>${rows.join("")}</table>
${mail.text === undefined ? "" : `<pre>${withLinks(mail.text)}</pre>`}
${mail.html === undefined ? "" : frameOf(mail)}</details>`;
}

export function mailPage(outbox: readonly Mail[]): Response {
  return html(
    `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>Mail</title><style>${STYLE}</style><h1>Mail</h1>
${[...outbox].reverse().map(mailHtml).join("\n") || "<p>No mail since the server started.</p>"}
<footer>Mail is shown here and not sent, because <code>debug</code> is on and
<code>mail.url</code> is not set.</footer></html>`,
    { headers: HEADERS },
  );
}
