import { HttpError } from "@crax/responses";
import { visibleMany } from "../access/links.ts";
import { findRow } from "../access/permit.ts";
import { type Mentions, mentionsOf, rowHref } from "../access/related.ts";
import { setOf } from "../access/sets.ts";
import type { Visit } from "../access/visit.ts";
import { fieldOf, type Resource, type Row } from "../catalog/resource.ts";
import { localTime } from "../catalog/times.ts";
import { shorten, titleOf } from "../catalog/titles.ts";
import { parseValue, valueText } from "../catalog/values.ts";
import { humanize, inSentence } from "../catalog/words.ts";
import { changeLine, changeTable } from "../pages/change-table.ts";
import { html, type Markup } from "../pages/html.ts";
import { emptyState, linkButton, scrolling } from "../pages/parts.ts";
import { page } from "../pages/shell.ts";
import { showValue } from "../pages/show-value.ts";
import { readHistory } from "./read.ts";
import type { Change, Entry } from "./record.ts";

const PAGE_SIZE = 30;
const NOT_SHOWN = html`<span class="muted">Not shown</span>`;
const VERBS = new Map([
  ["add", ["Added", "good"]],
  ["change", ["Changed"]],
  ["delete", ["Deleted", "bad"]],
]);

const resourceOf = (visit: Visit, entry: Entry) => visit.site.resources.get(entry.model)!;
const changesOf = (entry: Entry) => Object.entries(entry.changes?.fields ?? {});

/** Who did what to which row, and when. */
export function entrySummary(visit: Visit, entry: Entry): Markup {
  const resource = resourceOf(visit, entry);
  const [verb, tone] = VERBS.get(entry.action) ??
    [resource.options.actions?.[entry.action]?.label ?? humanize(entry.action), "warn"];
  const href = visit.href(resource.name, "rows", entry.row_key);
  const title = entry.action === "delete" || entry.row_key.startsWith("#")
    ? html`<strong>${entry.row_title}</strong>`
    : html`<a href="${href}">${entry.row_title}</a>`;
  const time = localTime(entry.at, visit.site.timeZone).slice(0, 16);
  return html`<div class="entry"><span class="badge ${tone}">${verb}</span><div>${title}
    <p class="muted">${resource.label} · ${entry.user_name} ·
    <time datetime="${entry.at.toJSON()}">${time}</time></p></div></div>`;
}

/** The names of the rows that the entries refer to, by model and field. */
async function mentionsIn(visit: Visit, entries: Entry[]): Promise<Map<string, Mentions>> {
  const found = new Map<string, Mentions>();
  for (const [model, own = []] of Object.entries(Object.groupBy(entries, (each) => each.model))) {
    const { fields, many } = visit.site.resources.get(model)!;
    for (const { name, reference } of [...fields, ...many]) {
      if (!reference) continue;
      const values = own.flatMap(changesOf).filter(([changed]) => changed === name)
        .flatMap(([, change]) => Object.values(change).flat())
        .map((value) => parseValue(fieldOf(reference.target, reference.to)!, valueText(value)));
      found.set(`${model}.${name}`, await mentionsOf(visit, reference, values.slice(0, 1000)));
    }
  }
  return found;
}

/** A change's values before and after. */
function versionsOf(
  visit: Visit,
  resource: Resource,
  { name, change, mentions }: { name: string; change: Change; mentions: Mentions | undefined },
): unknown[] {
  if (change.added) {
    const isVisible = setOf(resource, name) ||
      visibleMany(visit, resource).some((many) => many.name === name);
    if (!isVisible) return [NOT_SHOWN, NOT_SHOWN];
    const names = (word: string, keys: string[] = []) =>
      keys.length > 0 &&
      `${word} ${shorten(keys.map((key) => mentions?.get(key)?.title ?? key).join(", "), 500)}`;
    return [names("Removed", change.removed), names("Added", change.added)];
  }
  const field = fieldOf(resource, name);
  // A field may have become a secret since the entry was written.
  if (!field || change.secret) return [NOT_SHOWN, NOT_SHOWN];
  return [change.old, change.new].map((value) => {
    const typed = field.kind === "datetime" && typeof value === "string" ? new Date(value) : value;
    return showValue(visit, field, { value: typed, mentions, most: 2000 });
  });
}

function entryCard(visit: Visit, entry: Entry, mentions: Map<string, Mentions>): Markup {
  const resource = resourceOf(visit, entry);
  const sides = entry.action === "add" ? [1] : entry.action === "delete" ? [0] : [0, 1];
  const lines = changesOf(entry).map(([name, change]) => {
    const { label = humanize(name) } = setOf(resource, name) ??
      [...resource.fields, ...resource.many].find((each) => each.name === name) ?? {};
    const known = mentions.get(`${entry.model}.${name}`);
    const versions = versionsOf(visit, resource, { name, change, mentions: known });
    return changeLine(label, sides.map((side) => versions[side]));
  });
  const table = changeTable(sides.length === 1 ? ["Value"] : ["Before", "After"], lines);
  return html`<article class="card"><div class="card-head">${entrySummary(visit, entry)}</div>
    ${lines.length > 0 && scrolling(`Changes of entry ${entry.id}`, table)}</article>`;
}

async function timeline(visit: Visit, of?: { resource: Resource; row: Row }): Promise<Markup> {
  const { history } = visit.site;
  if (!history) throw new HttpError(404, { content: "No history is kept." });
  const cursor = /^\d{1,15}$/.exec(visit.url.searchParams.get("before") ?? "")?.[0];
  const isWide = history.metadata.columns.find(({ name }) => name === "id")?.kind === "bigint";
  const before = cursor === undefined ? undefined : isWide ? BigInt(cursor) : Number(cursor);
  const { entries, older } = await readHistory(visit, { limit: PAGE_SIZE, before, of });
  const mentions = await mentionsIn(visit, entries);
  const cards = entries.map((entry) => entryCard(visit, entry, mentions));
  const subject = of ? `this ${inSentence(of.resource.label)}` : "a row";
  const nothing = emptyState(
    "No changes yet",
    `Each change to ${subject} in the admin shows here.`,
  );
  if (older !== undefined) return html`${cards}${linkButton(`?before=${older}`, "Older changes")}`;
  return cards.length ? html`${cards}` : html`<div class="card">${nothing}</div>`;
}

export async function siteHistoryPage(visit: Visit): Promise<Response> {
  return page(visit, { title: "History", current: "_", body: await timeline(visit) });
}

export async function rowHistoryPage(
  visit: Visit,
  resource: Resource,
  key: string,
): Promise<Response> {
  const row = await findRow(visit, resource, { key, verb: "view" });
  return page(visit, {
    title: "History",
    resource,
    crumbs: [[titleOf(resource, row), rowHref(visit, resource, row)]],
    body: await timeline(visit, { resource, row }),
  });
}
