import { readForm } from "@crax/endpoints";
import { atomically } from "../access/atomically.ts";
import { deleteRows, planDeletion } from "../access/deletion.ts";
import { demand } from "../access/permit.ts";
import { Refusal, refusing } from "../access/refusal.ts";
import { demandAction, runAction } from "../access/run-action.ts";
import type { Visit } from "../access/visit.ts";
import { matching, parseKeys } from "../catalog/keys.ts";
import type { Query, Resource, Row } from "../catalog/resource.ts";
import { counted } from "../catalog/words.ts";
import { effectsOf, obstaclesOf, someRows } from "../deleting/summary.ts";
import { confirmation, refusalBox } from "../pages/confirmation.ts";
import { html } from "../pages/html.ts";
import { redirectWith } from "../pages/notice.ts";
import { alertBox, hidden } from "../pages/parts.ts";
import { page } from "../pages/shell.ts";
import { filteredRows, listSearch } from "./list-query.ts";

async function chosenQuery(visit: Visit, resource: Resource, sent: FormData): Promise<Query> {
  const query = await filteredRows(visit, resource);
  if (sent.has("all")) return query;
  const keys = parseKeys(resource, sent.getAll("row").map(String));
  return matching(query, keys, { fields: resource.key });
}

async function readChosen({ site: { bulkLimit } }: Visit, query: Query): Promise<Row[]> {
  const rows = await query.limit(bulkLimit + 1).all();
  if (!rows.length) throw new Refusal("Tick at least one row first");
  if (rows.length <= bulkLimit) return rows;
  throw new Refusal(
    `An action takes at most ${bulkLimit.toLocaleString("en")} rows at a time. Narrow the filter`,
  );
}

/** Runs an action on the ticked rows or on the whole filter, after asking where that is due. */
export async function actionPage(visit: Visit, resource: Resource): Promise<Response> {
  demand(visit, resource, "view");
  const sent = await readForm(visit.request);
  const name = String(sent.get("action"));
  if (name === "delete") demand(visit, resource, "delete");
  const action = name === "delete" ? undefined : demandAction(visit, resource, name);
  const label = action?.label ?? "Delete";
  const query = await chosenQuery(visit, resource, sent);
  const cancel = visit.href(resource.name, "") + listSearch(visit);
  const mustAsk = !action || action.confirm !== undefined || sent.has("all");

  async function perform(): Promise<string | undefined> {
    const rows = await readChosen(visit, query.forUpdate());
    // The user agreed to a number of rows, and the filter may find others by now.
    if (sent.has("count") && sent.get("count") !== `${rows.length}`) return undefined;
    const subject = counted(rows.length, resource);
    if (action) return await runAction(visit, resource, { name, rows }) ?? `${label}: ${subject}.`;
    await deleteRows(visit, resource, rows);
    return `Deleted ${subject}.`;
  }

  async function ask(): Promise<Response> {
    const rows = await readChosen(visit, query);
    const plan = action ? undefined : await planDeletion(visit, resource, rows);
    const isBlocked = plan !== undefined && plan.obstacles.size > 0;
    const question = !plan
      ? html`<p>${action!.confirm ?? "This applies to:"}</p>${someRows(visit, resource, rows)}`
      : (isBlocked ? obstaclesOf : effectsOf)(visit, plan);
    const content = [
      sent.has("count") && alertBox("warning", "The number of rows has changed. Check it again."),
      question,
      [...sent].flatMap(([key, value]) =>
        /^(?:action|all|row)$/.test(key) ? hidden(key, value) : []
      ),
      hidden("confirmed", 1),
      hidden("count", rows.length),
    ];
    const button = isBlocked ? undefined : { label, tone: action ? "primary" : "destroy" } as const;
    const title = `${label}${action ? ":" : ""} ${counted(rows.length, resource)}?`;
    return page(visit, { title, resource, body: confirmation({ content, button, cancel }) });
  }

  try {
    if (mustAsk && !sent.has("confirmed")) return await ask();
    const message = await refusing(() => atomically(visit, resource, perform));
    return message === undefined ? await ask() : redirectWith(visit, cancel, message);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const body = confirmation({ content: refusalBox(error), button: undefined, cancel });
    return page(visit, { title: label, resource, body, status: 422 });
  }
}
