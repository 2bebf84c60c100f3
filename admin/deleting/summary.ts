import { type Deletion, MOST_COUNTED } from "../access/deletion.ts";
import { may } from "../access/permit.ts";
import { mention } from "../access/related.ts";
import type { Visit } from "../access/visit.ts";
import { fieldOf, type Resource, type Row } from "../catalog/resource.ts";
import { counted, inSentence } from "../catalog/words.ts";
import { html, type Markup } from "../pages/html.ts";
import { alertBox, bullets, link } from "../pages/parts.ts";

const MOST_NAMED = 10;

/** Names the first few rows, if the user may see them. */
export function someRows(visit: Visit, resource: Resource, rows: Row[]): Markup | false {
  const named = rows.slice(0, MOST_NAMED).map((row) => link(mention(visit, resource, row)));
  const rest = rows.length - named.length;
  return may(visit, resource, "view") &&
    bullets(rest > 0 ? [...named, `and ${rest.toLocaleString("en")} more`] : named);
}

export function obstaclesOf(visit: Visit, { obstacles }: Deletion): Markup {
  const reasons = [...obstacles].map(([reason, { resource, rows }]) =>
    html`${reason.replace(/\.?$/, ".")}${someRows(visit, resource, rows)}`
  );
  return alertBox("error", "This cannot be deleted.", bullets(reasons));
}

/** What a deletion takes with it. */
export function effectsOf(visit: Visit, { doomed, touched }: Deletion): Markup {
  const deleted = [...doomed].map(([resource, rows]) =>
    html`<strong>${counted(rows.size, resource)}</strong>${
      someRows(visit, resource, [...rows.values()])
    }`
  );
  const others = touched.map(({ relation: { source, fields, onDelete }, count }) => {
    if (onDelete === "cascade") {
      const links = counted(count, { label: "link", plural: "links" }, MOST_COUNTED);
      return `${links} in ${inSentence(source.plural)} will be removed.`;
    }
    const subject = may(visit, source, "view")
      ? counted(count, source, MOST_COUNTED)
      : source.plural;
    const role = inSentence(fieldOf(source, fields[0]!)?.label ?? "reference");
    return `${subject} will stay, with ${onDelete === "set null" ? "no" : "the default"} ${role}.`;
  });
  return html`<p>These will be deleted, which cannot be undone:</p>${bullets(deleted)}
    ${others.map((sentence) => html`<p>${sentence}</p>`)}`;
}
