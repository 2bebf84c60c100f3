import { visibleMany } from "../access/links.ts";
import { visibleRows } from "../access/permit.ts";
import { mentionsByField, rowHref } from "../access/related.ts";
import type { Visit } from "../access/visit.ts";
import { keyText } from "../catalog/keys.ts";
import {
  type AdminField,
  fieldOf,
  isComparable,
  type Many,
  type Query,
  type Resource,
  type Row,
} from "../catalog/resource.ts";
import { titleFields, titleOf, withoutFiles } from "../catalog/titles.ts";
import { attributes, html, type Markup } from "../pages/html.ts";
import { icon, scrolling } from "../pages/parts.ts";
import { showValue } from "../pages/show-value.ts";
import { listSearch } from "./list-query.ts";
import { isSortable, orderOf } from "./order.ts";

export interface Column {
  readonly label: string;
  readonly orderBy?: string | undefined;
  readonly field?: AdminField;
  readonly many?: Many;
  value(row: Row): unknown;
}

const MOST_DEFAULTS = 7;
const CELL_LENGTH = 80;

function defaultNames(resource: Resource): string[] {
  const short = resource.fields.filter((field) => isComparable(field) && field.kind !== "text");
  const fields = [...titleFields(resource), ...short.length > 1 ? short : resource.fields];
  return [...new Set([...resource.key, ...fields.map(({ name }) => name)])].slice(0, MOST_DEFAULTS);
}

export function columnsOf(visit: Visit, resource: Resource): Column[] {
  return (resource.options.list ?? defaultNames(resource)).flatMap((each): Column | [] => {
    if (typeof each !== "string") return each;
    const field = fieldOf(resource, each);
    if (field) {
      const orderBy = isSortable(resource, field) ? each : undefined;
      return { label: field.label, orderBy, field, value: (row) => row[each] };
    }
    const many = visibleMany(visit, resource).find(({ name }) => name === each);
    if (!many) return [];
    const value = (row: Row) =>
      (row[each] as Row[]).map((other) => titleOf(many.far.target, other)).join(", ");
    return { label: many.label, many, value };
  });
}

/** Reads what the columns need, and no files. */
export async function forColumns(
  visit: Visit,
  resource: Resource,
  { query, columns }: { query: Query; columns: Column[] },
): Promise<Query> {
  query = withoutFiles(resource, query);
  for (const { name, near, far } of columns.flatMap(({ many }) => many ?? [])) {
    query = query.withMany(name, {
      from: withoutFiles(far.target, await visibleRows(visit, far.target)),
      through: near.source.model.query,
      by: near.fields[0]!,
      to: far.fields[0]!,
    });
  }
  return query;
}

function alignment({ field }: Column): string | undefined {
  const isAmount = field && !field.reference && !field.column.autoIncrement &&
    /integer|bigint|float|decimal/.test(field.kind);
  return isAmount ? "number" : undefined;
}

function heading(visit: Visit, resource: Resource, column: Column): Markup {
  const { label, orderBy } = column;
  const { field, isDescending } = orderOf(visit, resource);
  const isCurrent = field !== undefined && field.name === orderBy;
  const [isUp, isDown] = [isCurrent && !isDescending, isCurrent && isDescending];
  const href = visit.href(resource.name, "") +
    listSearch(visit, { o: `${isUp ? "-" : ""}${orderBy}` });
  const arrow = (isUp || isDown) && icon(isUp ? "up" : "down");
  const sort = isUp ? "ascending" : isDown && "descending";
  return html`<th${attributes({ "scope": "col", "class": alignment(column), "aria-sort": sort })}>${
    orderBy === undefined ? label : html`<a href="${href}">${label}${arrow}</a>`
  }</th>`;
}

export async function rowTable(
  visit: Visit,
  resource: Resource,
  { rows, columns, hasBoxes }: { rows: Row[]; columns: Column[]; hasBoxes: boolean },
): Promise<Markup> {
  const mentions = await mentionsByField(visit, columns.flatMap(({ field }) => field ?? []), rows);
  const [named] = titleFields(resource);
  const opener = columns.find(({ field }) => field && field === named && !field.column.nullable) ??
    columns[0];
  const search = listSearch(visit);
  const back = search && `?list=${encodeURIComponent(search)}`;

  function cell(row: Row, column: Column): Markup {
    const { field } = column;
    const value = column.value(row);
    const known = field && mentions.get(field.name);
    if (column !== opener || !resource.key.length) {
      const shown = showValue(visit, field, { value, mentions: known, most: CELL_LENGTH });
      return html`<td${attributes({ class: alignment(column) })}>${shown}</td>`;
    }
    // The cell links to its own row, and so not to the one that it refers to.
    const unlinked = known &&
      new Map([...known].map(([key, { title }]) => [key, { title, href: undefined }]));
    const shown = showValue(visit, field, {
      value: String(value ?? "").trim() ? value : titleOf(resource, row),
      mentions: unlinked,
      most: CELL_LENGTH,
    });
    return html`<th${attributes({ scope: "row", class: alignment(column) })}><a
      href="${rowHref(visit, resource, row)}${back}">${shown}</a></th>`;
  }

  const box = (row: Row) =>
    html`<td class="tick"><input type="checkbox" name="row" value="${keyText(resource, row)}"
      aria-label="Select ${titleOf(resource, row)}"></td>`;
  const body = rows.map((row) =>
    html`<tr>${hasBoxes && box(row)}${columns.map((column) => cell(row, column))}</tr>`
  );
  const corner = hasBoxes && html`<td class="tick"><input type="checkbox" data-tick-all hidden
    aria-label="Select every row on this page"></td>`;
  return scrolling(
    resource.plural,
    html`
      <table class="rows">
        <thead>
          <tr>${corner}${columns.map((column) => heading(visit, resource, column))}</tr>
        </thead>
        <tbody>${body}</tbody>
      </table>
    `,
  );
}
