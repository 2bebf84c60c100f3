import { may } from "../access/permit.ts";
import { allowedActions } from "../access/run-action.ts";
import type { Visit } from "../access/visit.ts";
import type { Query, Resource } from "../catalog/resource.ts";
import { counted, inSentence } from "../catalog/words.ts";
import { html, type Markup } from "../pages/html.ts";
import { checkbox, emptyState, icon, linkButton } from "../pages/parts.ts";
import { page } from "../pages/shell.ts";
import { filterBar } from "./filter-bar.ts";
import { filteredRows, filtersIn, listSearch } from "./list-query.ts";
import { type Slice, sliceOf } from "./paging.ts";
import { columnsOf, forColumns, rowTable } from "./table.ts";

/** Counting a large table would take longer than all the rest of the page. */
const MOST_COUNTED = 1000;

function addButton(visit: Visit, resource: Resource): Markup | false {
  const label = [icon("plus"), `Add ${inSentence(resource.label)}`];
  return may(visit, resource, "add") &&
    linkButton(visit.href(resource.name, "add"), label, "primary");
}

function listTools(visit: Visit, resource: Resource): Markup {
  const link = (label: string, path: string, search = "") =>
    html`<a class="button" href="${visit.href(resource.name, path)}${search}">${label}</a>`;
  const mayImport = may(visit, resource, "add") || may(visit, resource, "change");
  return html`${[
    link("Export", "export", listSearch(visit)),
    mayImport && link("Import", "import"),
    addButton(visit, resource),
  ]}`;
}

async function totalOf(resource: Resource, query: Query, slice: Slice): Promise<string> {
  const isWhole = !slice.next && !slice.previous;
  const count = isWhole ? slice.rows.length : await query.orderBy().limit(MOST_COUNTED + 1).count();
  return counted(count, resource, MOST_COUNTED);
}

function pager(visit: Visit, resource: Resource, { previous, next, last }: Slice): Markup | false {
  const step = (label: string, position: Slice["next"]) =>
    position
      ? linkButton(visit.href(resource.name, "") + listSearch(visit, position), label)
      : html`<a class="button" role="link" aria-disabled="true">${label}</a>`;
  return Boolean(previous || next) && html`<nav class="pager" aria-label="Pages">${[
    step("First", previous && {}),
    step("Previous", previous),
    step("Next", next),
    resource.key.length > 0 && step("Last", last),
  ]}</nav>`;
}

function actionButtons(visit: Visit, resource: Resource): Markup[] {
  const own = [...allowedActions(visit, resource)].map(([name, { label }]) =>
    html`<button class="button" name="action" value="${name}">${label}</button>`
  );
  const remove = html`<button class="button danger" name="action" value="delete">Delete</button>`;
  return may(visit, resource, "delete") ? [...own, remove] : own;
}

function nothingFound(visit: Visit, resource: Resource): Markup {
  const plural = inSentence(resource.plural);
  const isNarrowed = visit.url.searchParams.get("q") || filtersIn(visit.url).length > 0;
  if (!isNarrowed && !/[?&](?:cursor|skip)=/.test(visit.url.search)) {
    const button = addButton(visit, resource);
    const advice = button ? "Add the first one to get started." : "They will be listed here.";
    return emptyState(`No ${plural} yet`, advice, button);
  }
  const all = linkButton(visit.href(resource.name, ""), `Show all ${plural}`);
  return emptyState(`No ${plural} found`, "Try other words, or fewer filters.", all);
}

export async function listPage(visit: Visit, resource: Resource): Promise<Response> {
  const query = await filteredRows(visit, resource);
  const columns = columnsOf(visit, resource);
  const slice = await sliceOf(
    visit,
    resource,
    await forColumns(visit, resource, { query, columns }),
  );
  const { rows } = slice;
  let content = nothingFound(visit, resource);
  if (rows.length) {
    const total = await totalOf(resource, query, slice);
    const buttons = actionButtons(visit, resource);
    const hasBoxes = buttons.length > 0;
    const bar = hasBoxes && html`
      <div class="bulk">
        <span class="muted" data-ticked>With the ticked rows</span>
        ${checkbox({ name: "all", value: 1 }, `All ${total}`)}
        <div class="tools">${buttons}</div>
      </div>
    `;
    const action = visit.href(resource.name, "actions") + listSearch(visit);
    const table = await rowTable(visit, resource, { rows, columns, hasBoxes });
    content = html`
      <form method="post" action="${action}">${bar}${table}</form>
      <div class="card-foot">
        <p class="muted">${total}</p>
        ${pager(visit, resource, slice)}
      </div>
    `;
  }
  return page(visit, {
    title: resource.plural,
    resource,
    tools: listTools(visit, resource),
    body: html`<div class="card">${await filterBar(visit, resource)}${content}</div>`,
  });
}
