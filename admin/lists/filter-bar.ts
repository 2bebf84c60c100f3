import { visibleMany } from "../access/links.ts";
import { may } from "../access/permit.ts";
import { mentionsOf } from "../access/related.ts";
import type { Visit } from "../access/visit.ts";
import { type AdminField, fieldOf, type Many, type Resource } from "../catalog/resource.ts";
import { parseValue } from "../catalog/values.ts";
import { inSentence } from "../catalog/words.ts";
import { attributes, html, type Markup } from "../pages/html.ts";
import { hidden, icon } from "../pages/parts.ts";
import { picker, searchName, select } from "../pages/picker.ts";
import { filtersIn, listSearch, NULL } from "./list-query.ts";
import { lookUp } from "./lookup.ts";
import { searchPaths } from "./search.ts";

type Subject = AdminField | Many;

const MOST_DEFAULTS = 5;
const FLAGS = new Map([["true", "Yes"], ["false", "No"]]);

const isDated = ({ kind }: AdminField) => kind === "date" || kind === "datetime";
const choicesOf = (field: AdminField) => field.kind === "boolean" ? FLAGS : field.choices;

/** The filters on offer, and any other that a link has put in the URL. */
function subjectsOf(visit: Visit, resource: Resource): Subject[] {
  const { fields, options } = resource;
  const related = fields.filter(({ reference }) =>
    reference && may(visit, reference.target, "view")
  );
  const guessed = [
    ...fields.filter(choicesOf),
    ...related,
    ...visibleMany(visit, resource),
    ...fields.filter(isDated),
  ];
  const names = new Set([
    ...options.filters ?? guessed.slice(0, MOST_DEFAULTS).map(({ name }) => name),
    ...filtersIn(visit.url).map(({ name }) => name),
  ]);
  const all = [...fields, ...visibleMany(visit, resource)];
  return [...names].flatMap((name) => all.find((each) => each.name === name) ?? []);
}

/** A filter's control, and the name of the value that it has. */
async function controlOf(visit: Visit, resource: Resource, subject: Subject, id: string) {
  const { searchParams } = visit.url;
  const { label, reference } = subject;
  const name = `f.${subject.name}`;
  const value = searchParams.get(name) ?? "";
  const field = "kind" in subject ? subject : undefined;
  const empty = field?.column.nullable ? [[NULL, "None"] as const] : [];
  const labelled = (control: Markup, title = value === NULL ? "None" : value) => ({
    title,
    markup: html`<div class="field"><label for="${id}">${label}</label>${control}</div>`,
  });
  if (reference && may(visit, reference.target, "view")) {
    const key = value ? parseValue(fieldOf(reference.target, reference.to)!, value) : undefined;
    const title = (await mentionsOf(visit, reference, [key])).get(value)?.title;
    const search = searchParams.get(searchName(name)) ?? "";
    const { titles, hasMore } = await lookUp(visit, reference, search);
    const chosen = new Map(value ? [[value, title ?? value]] : []);
    const options = { titles: new Map([...empty, ...titles]), hasMore };
    const source = [resource, subject.name] as const;
    const control = picker(visit, {
      name,
      id,
      label,
      source,
      chosen,
      options,
      search,
      blank: "All",
    });
    return labelled(control, title);
  }
  const choices = choicesOf(field!);
  if (choices) {
    const all = [["", "All"] as const, ...choices, ...empty];
    return labelled(select({ name, id }, all, value), choices.get(value));
  }
  const isRange = !reference &&
    (isDated(field!) || /integer|bigint|float|decimal/.test(field!.kind));
  if (!isRange || value) return labelled(html`<input${attributes({ name, id, value })}>`);
  const bound = (test: string) =>
    html`<input${
      attributes({
        ...isDated(field!) ? { type: "date" } : { type: "number", step: "any" },
        "name": `${test}.${subject.name}`,
        "value": searchParams.get(`${test}.${subject.name}`) ?? "",
        "aria-label": `${label}, ${test}`,
      })
    }>`;
  const markup = html`
    <fieldset class="field range">
      <legend>${label}</legend>
      <div>${bound("from")}<span class="muted">to</span>${bound("to")}</div>
    </fieldset>
  `;
  return { title: "", markup };
}

/** The search box, the filters, and a way to remove each one that is set. */
export async function filterBar(visit: Visit, resource: Resource): Promise<Markup> {
  const { searchParams } = visit.url;
  const list = visit.href(resource.name, "");
  const controls: Markup[] = [];
  const chips: Markup[] = [];
  for (const [index, subject] of subjectsOf(visit, resource).entries()) {
    const { title, markup } = await controlOf(visit, resource, subject, `filter-${index}`);
    controls.push(markup);
    for (const { parameter, test, name, text } of filtersIn(visit.url)) {
      if (name !== subject.name) continue;
      const words = test === "f"
        ? `${subject.label}: ${title}`
        : `${subject.label} ${test} ${text}`;
      chips.push(html`<a class="chip" href="${list}${listSearch(visit, { [parameter]: "" })}"><span
        class="unseen">Remove the filter </span>${words}${icon("cross")}</a>`);
    }
  }
  const purpose = `Search ${inSentence(resource.plural)}`;
  const box = searchPaths(resource).length > 0 && html`<div class="search">${icon("search")}<input
    type="search" name="q" value="${searchParams.get("q")}" aria-label="${purpose}"
    placeholder="${purpose}"><button class="button">Search</button></div>`;
  const panel = controls.length > 0 &&
    html`
      <details class="filters" ${attributes({ open: searchParams.has("_find") })}>
        <summary class="button">${icon("filter")}Filters</summary>
        <div
          class="panel">${controls}<div class="form-actions"><button class="button primary">Apply filters</button>
            <a class="button quiet" href="${list}">Clear</a></div></div>
      </details>
    `;
  const order = searchParams.get("o");
  return html`<form class="toolbar" role="search" action="${list}">${
    order && hidden("o", order)
  }${box}${panel}</form>
    ${chips.length > 0 && html`<div class="chips">${chips}</div>`}`;
}
