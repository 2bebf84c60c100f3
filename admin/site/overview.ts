import type { Visit } from "../access/visit.ts";
import { inSentence } from "../catalog/words.ts";
import { entrySummary } from "../history/history-page.ts";
import { readHistory } from "../history/read.ts";
import { html } from "../pages/html.ts";
import { type MenuItem, menuOf } from "../pages/menu.ts";
import { emptyState, icon } from "../pages/parts.ts";
import { page } from "../pages/shell.ts";

const RECENT = 8;

function tile({ label, href, add }: MenuItem) {
  const button = add && html`
    <a class="button quiet" href="${add.href}"
      aria-label="Add ${inSentence(add.label)}">${icon("plus")}Add</a>
  `;
  return html`<li class="card tile"><a href="${href}"><span class="initial"
    aria-hidden="true">${[...label][0]}</span>${label}</a>${button}</li>`;
}

export async function overviewPage(visit: Visit): Promise<Response> {
  const sections = [...menuOf(visit)].map(([heading, items]) =>
    html`
      <section>
        <h2>${heading}</h2>
        <ul class="tiles">${items.map(tile)}</ul>
      </section>
    `
  );
  const { entries } = await readHistory(visit, { limit: RECENT });
  const recent = visit.site.history && html`
    <section>
      <h2>Recent changes</h2>
      <div class="card feed">${entries.length
        ? entries.map((entry) => entrySummary(visit, entry))
        : html`<p class="card-body muted">What is added, changed or deleted here will be listed.</p>`}</div>
    </section>
  `;
  const nothing = emptyState(
    "Nothing to show",
    "Ask an administrator for the permissions you need.",
  );
  const body = sections.length
    ? html`<div class="overview"><div>${sections}</div>${recent}</div>`
    : html`<div class="card">${nothing}</div>`;
  return page(visit, { title: "Overview", current: "", body });
}
