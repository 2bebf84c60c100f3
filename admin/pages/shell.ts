import { may } from "../access/permit.ts";
import { userName, type Visit } from "../access/visit.ts";
import { ASSET_VERSION, FAVICON } from "../assets/assets.ts";
import type { Resource } from "../catalog/resource.ts";
import { attributes, html, type Markup } from "./html.ts";
import { menuOf } from "./menu.ts";
import { takeNotice } from "./notice.ts";
import { icon } from "./parts.ts";

export interface Page {
  readonly title: string;
  /** The model that it belongs to, whose list comes first among the crumbs. */
  readonly resource?: Resource;
  /** The sidebar's item, where that is not the model's. */
  readonly current?: string;
  readonly crumbs?: readonly (readonly [label: string, href: string])[];
  /** Buttons beside the title. */
  readonly tools?: Markup;
  readonly body: Markup;
  readonly status?: number;
}

/** A whole HTML page, with the admin's styles and script. */
export function documentOf(
  href: Visit["href"],
  { title, body, status = 200 }: Pick<Page, "title" | "body" | "status">,
): Response {
  const markup = html`
    <!DOCTYPE html>
    <html lang="en">
      <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta name="robots" content="noindex">
        <title>${title}</title>
        <link rel="icon" href="${FAVICON}">
        <link rel="stylesheet" href="${href("_", "admin.css")}?v=${ASSET_VERSION}">
        <script type="module" src="${href("_", "admin.js")}?v=${ASSET_VERSION}"></script>
      </head>
      <body>${body}</body>
    </html>
  `;
  return new Response(String(markup), {
    status,
    headers: {
      "content-type": "text/html; charset=utf-8",
      "cache-control": "no-store",
      "x-frame-options": "SAMEORIGIN",
    },
  });
}

function navigation(visit: Visit, current: string | undefined): Markup {
  const item = (name: string, href: string, label: unknown) => {
    const own = attributes({ href, "aria-current": name === current && "page" });
    return html`<li><a ${own}>${label}</a></li>`;
  };
  const overview = item("", visit.href(""), [icon("home"), "Overview"]);
  const sections = [...menuOf(visit)].map(([heading, items]) =>
    html`
      <p class="section">${heading}</p>
      <ul>${items.map(({ name, href, label }) => item(name, href, label))}</ul>
    `
  );
  const history = visit.site.history &&
    item("_", visit.href("_", "history"), [icon("clock"), "History"]);
  const logout = visit.logoutUrl &&
    html`<form method="post" action="${visit.logoutUrl}"><button class="button quiet">Log out</button></form>`;
  const name = userName(visit);
  return html`
    <nav aria-label="Main">
      <ul>${overview}${history}</ul>
      ${sections}
    </nav>
    <div class="account">
      <span class="avatar" aria-hidden="true">${[...name][0]}</span>
      <span class="who">${name}</span>
      ${logout}
    </div>
  `;
}

function trail(visit: Visit, { title, resource, crumbs = [] }: Page): Markup | false {
  const hasList = resource && title !== resource.plural && may(visit, resource, "view");
  const all = hasList ? [[resource.plural, visit.href(resource.name, "")], ...crumbs] : crumbs;
  return all.length > 0 && html`
    <nav class="crumbs" aria-label="Breadcrumbs">
      <ol>${all.map(([label, href]) => html`<li><a href="${href}">${label}</a></li>`)}</ol>
    </nav>
  `;
}

/** A page inside the sidebar's frame. */
export function page(visit: Visit, content: Page): Response {
  const { title, resource, current = resource?.name, tools, status } = content;
  const notice = takeNotice(visit);
  const menu = navigation(visit, current);
  const body = html`
    <a class="skip" href="#main">Skip to the content</a>
    <header class="sidebar">
      <a class="brand" href="${visit.href("")}"><img src="${FAVICON}" alt="">${visit.site.title}</a>
      <div class="wide-menu">${menu}</div>
      <details class="narrow-menu">
        <summary class="button">${icon("menu")}Menu</summary>
        <div>${menu}</div>
      </details>
    </header>
    <main id="main" tabindex="-1">
      <div class="page-head">
        <div>
          ${trail(visit, content)}
          <h1>${title}</h1>
        </div>
        <div class="tools">${tools}</div>
      </div>
      ${notice && html`<div class="alert success" role="status">${notice.message}</div>`}
      ${content.body}
    </main>
  `;
  const response = documentOf(visit.href, {
    title: `${title} · ${visit.site.title}`,
    body,
    status,
  });
  if (notice) response.headers.append("set-cookie", notice.cookie);
  return response;
}
