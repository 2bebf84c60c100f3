import { readForm } from "@crax/endpoints";
import { HttpError } from "@crax/responses";
import { atomically } from "../access/atomically.ts";
import { demand, findRow, may } from "../access/permit.ts";
import { type Issue, Refusal, refusing } from "../access/refusal.ts";
import { rowHref } from "../access/related.ts";
import type { Visit } from "../access/visit.ts";
import type { Resource, Row } from "../catalog/resource.ts";
import { titleOf } from "../catalog/titles.ts";
import { inSentence } from "../catalog/words.ts";
import { backToList } from "../pages/back-to-list.ts";
import { html, type Markup } from "../pages/html.ts";
import { redirectWith } from "../pages/notice.ts";
import { alertBox, bullets, icon, linkButton } from "../pages/parts.ts";
import { page } from "../pages/shell.ts";
import { blueprintOf, FORM_LIMITS, sentForm, storedForm } from "./form.ts";
import { gonePage } from "./gone-page.ts";
import { printConflict } from "./print-conflict.ts";
import { printForm } from "./print-form.ts";
import { saveSheets } from "./save.ts";
import { loadSheets, type Sheets, type Slot } from "./sheets.ts";
import { compare, type Fingerprints, fingerprintsOf, sentFingerprints } from "./versions.ts";
import { type View, viewOf } from "./view.ts";

function respond(
  view: View,
  { seen, above, status }: { seen: Fingerprints; above?: Markup | false; status?: number },
): Response {
  const { visit, sheets: { main: { resource, row, isDeletable, objection } } } = view;
  const below = (path: string) => rowHref(visit, resource, row!, path);
  const tools = row && [
    visit.site.history && linkButton(below("history"), [icon("clock"), "History"]),
    isDeletable && linkButton(below("delete") + visit.url.search, "Delete", "danger"),
  ];
  const frozen = objection && html`<p class="alert">Read-only. ${objection}</p>`;
  return page(visit, {
    title: row ? titleOf(resource, row) : `Add ${inSentence(resource.label)}`,
    resource,
    tools: html`${tools}`,
    status,
    body: html`<div class="editor">${frozen}${above}</div>${printForm(view, seen)}`,
  });
}

async function showStored(visit: Visit, sheets: Sheets): Promise<Response> {
  const plan = blueprintOf(sheets, visit.url.searchParams);
  const form = await storedForm(visit, plan);
  const view = await viewOf(visit, {
    sheets,
    sent: undefined,
    errors: {},
    values: {},
    formOf: () => form,
    valueOf: ({ input, stored }) => plan.initial[input] ?? stored,
  });
  return respond(view, { seen: fingerprintsOf(sheets) });
}

async function readSubmission(visit: Visit, sheets: Sheets, sent: FormData) {
  const plan = blueprintOf(sheets, visit.url.searchParams);
  const { form, stored, values } = await sentForm(visit, { sheets, plan, sent });
  const seen = sentFingerprints(sent);
  const comparison = await compare(sheets, { values, initial: plan.initial, seen });
  const hasConflict = comparison.conflicts.length > 0 || sheets.inlines.some(({ gone }) => gone[0]);
  return { ...comparison, sheets, sent, plan, form, stored, values, seen, hasConflict };
}

type Submitted = Awaited<ReturnType<typeof readSubmission>>;

/** Shows the form again: with its errors, with a conflict, or after a search or for another row. */
async function showSent(
  visit: Visit,
  given: Submitted,
  issues: readonly Issue[],
): Promise<Response> {
  const { sheets, sent, plan, form, stored, values, typed } = given;
  const { errors } = form;
  for (const { field, message } of issues) (errors[field ?? ""] ??= []).push(message);
  // While an input cannot be read, what was typed cannot be told from what was not.
  const isMerged = given.hasConflict && form.valid;

  const isTheirs = ({ input }: Slot) => isMerged && !typed.has(input);
  const view = await viewOf(visit, {
    sheets,
    sent,
    errors,
    values,
    formOf: (slot) => isTheirs(slot) ? stored : form,
    valueOf: (slot) =>
      isTheirs(slot) ? plan.initial[slot.input] ?? slot.stored : values[slot.input],
  });
  if (isMerged) {
    const above = printConflict(view, given);
    return respond(view, { seen: fingerprintsOf(sheets), above, status: 409 });
  }
  const hasErrors = Object.keys(errors).length > 0;
  const heading = Object.keys(errors).some(Boolean)
    ? "Nothing was saved. Correct the marked fields."
    : "Nothing was saved.";
  const above = hasErrors && alertBox("error", heading, bullets(errors[""] ?? []));
  return respond(view, { seen: given.seen, above, status: hasErrors ? 422 : 200 });
}

function afterSaving(visit: Visit, resource: Resource, row: Row, sent: FormData): string {
  const then = sent.get("_then");
  if (then === "add") return visit.href(resource.name, "add") + visit.url.search;
  const stays = then === "stay" && may(visit, resource, "view");
  return stays ? rowHref(visit, resource, row) + visit.url.search : backToList(visit, resource);
}

async function submit(visit: Visit, resource: Resource, key?: string): Promise<Response> {
  demand(visit, resource, key === undefined ? "add" : "change");
  const sent = await readForm(visit.request, FORM_LIMITS);
  let given: Submitted | undefined;
  try {
    // The row stays locked from the comparison to the write.
    const saved = await refusing(() =>
      atomically(visit, resource, async () => {
        const row = key === undefined
          ? undefined
          : await findRow(visit, resource, { key, verb: "change", locks: true });
        given = await readSubmission(visit, await loadSheets(visit, resource, { row, sent }), sent);
        const { sheets, form, hasConflict } = given;
        if (sheets.main.objection) throw new Refusal(sheets.main.objection);
        const isUnfinished = sent.has("_find") || sent.has("_more");
        if (form.valid && !hasConflict && !isUnfinished) {
          return await saveSheets(visit, sheets, given);
        }
      })
    );
    if (!saved) return await showSent(visit, given!, []);
    const message = `${key === undefined ? "Added" : "Saved"} “${titleOf(resource, saved)}”.`;
    return redirectWith(visit, afterSaving(visit, resource, saved, sent), message);
  } catch (error) {
    if (error instanceof HttpError && error.status === 404 && !given) {
      return gonePage(visit, resource, sent);
    }
    if (!(error instanceof Refusal) || !given) throw error;
    return await showSent(visit, given, error.issues);
  }
}

/** The form of the row with this key, or of a new one. */
export async function editPage(visit: Visit, resource: Resource, key?: string): Promise<Response> {
  if (visit.request.method === "POST") return await submit(visit, resource, key);
  if (key === undefined) demand(visit, resource, "add");
  const row = key === undefined ? undefined : await findRow(visit, resource, { key, verb: "view" });
  return await showStored(visit, await loadSheets(visit, resource, { row }));
}
