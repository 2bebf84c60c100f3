import type { Visit } from "../access/visit.ts";
import type { Resource } from "../catalog/resource.ts";
import { inSentence } from "../catalog/words.ts";
import { attributes, html, type Markup } from "./html.ts";
import { checkbox, icon } from "./parts.ts";

/** Some of a model's rows, as titles by value. */
export interface Options {
  readonly titles: ReadonlyMap<string, string>;
  /** Whether a search would find others. */
  readonly hasMore: boolean;
}

export interface Picker {
  readonly name: string;
  readonly id: string;
  readonly label: string;
  /** The model and the field or relation whose look-up the script asks. */
  readonly source: readonly [Resource, string];
  readonly chosen: ReadonlyMap<string, string>;
  readonly options: Options;
  /** The text that found the options. */
  readonly search: string;
  readonly isMultiple?: boolean;
  /** The label of the empty choice. */
  readonly blank?: string;
  readonly control?: Parameters<typeof attributes>[0];
}

/** The name of the input in which a picker is searched without the script. */
export const searchName = (name: string): string => `_q:${name}`;

export function select(
  own: Parameters<typeof attributes>[0],
  titles: Iterable<readonly [string, string]>,
  chosen: string,
): Markup {
  const options = Array.from(
    titles,
    ([value, title]) =>
      html`<option${attributes({ value, selected: value === chosen })}>${title}</option>`,
  );
  return html`<select${attributes(own)}>${options}</select>`;
}

/** A few rows to choose from, and a search for the others. The script makes it one search box. */
export function picker(visit: Visit, given: Picker): Markup {
  const { name, id, label, source: [resource, field], chosen, options, search, control } = given;
  const titles = new Map([...chosen, ...options.titles]);
  const boxes = () =>
    [...titles].map(([value, title]) =>
      checkbox({ name, value, checked: chosen.has(value) }, title)
    );
  const choices = given.isMultiple ? html`<div class="chosen">${boxes()}</div>` : select(
    { name, id, ...control },
    [["", given.blank ?? "—"], ...titles],
    [...chosen.keys()][0] ?? "",
  );
  const purpose = `Search for ${inSentence(label)}`;
  const finder = (options.hasMore || search !== "") && html`
    <div class="finder">
      <input type="search" name="${searchName(name)}" value="${search}" aria-label="${purpose}"
        placeholder="Search for others">
      <button class="button" name="_find" value="${name}" formnovalidate
        aria-label="${purpose}">${icon("search")}</button>
    </div>${options.titles.size === 0 && html`<p class="help">Nothing matches this search.</p>`}
  `;
  const lookup = `${visit.href(resource.name, "lookup")}?field=${encodeURIComponent(field)}`;
  const data = attributes({ "data-lookup": lookup, "data-name": name, "data-label": purpose });
  return html`<div class="picker" ${data}>${choices}${finder}</div>`;
}
