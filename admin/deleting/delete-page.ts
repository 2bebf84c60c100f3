import { atomically } from "../access/atomically.ts";
import { deleteRows, planDeletion } from "../access/deletion.ts";
import { findRow, may } from "../access/permit.ts";
import { Refusal, refusing } from "../access/refusal.ts";
import { rowHref } from "../access/related.ts";
import type { Visit } from "../access/visit.ts";
import type { Resource } from "../catalog/resource.ts";
import { titleOf } from "../catalog/titles.ts";
import { confirmation, refusalBox } from "../pages/confirmation.ts";
import { backToList } from "../pages/back-to-list.ts";
import { redirectWith } from "../pages/notice.ts";
import { page } from "../pages/shell.ts";
import { effectsOf, obstaclesOf } from "./summary.ts";

export async function deletePage(visit: Visit, resource: Resource, key: string): Promise<Response> {
  let refusal: Refusal | undefined;
  if (visit.request.method === "POST") {
    try {
      const title = await refusing(() =>
        atomically(visit, resource, async () => {
          const row = await findRow(visit, resource, { key, verb: "delete", locks: true });
          await deleteRows(visit, resource, [row]);
          return titleOf(resource, row);
        })
      );
      return redirectWith(visit, backToList(visit, resource), `Deleted “${title}”.`);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusal = error;
    }
  }
  const row = await findRow(visit, resource, { key, verb: "delete" });
  const plan = await planDeletion(visit, resource, [row]);
  const isBlocked = plan.obstacles.size > 0;
  return page(visit, {
    title: `Delete “${titleOf(resource, row)}”?`,
    resource,
    status: refusal ? 409 : 200,
    body: confirmation({
      content: isBlocked ? obstaclesOf(visit, plan) : [refusalBox(refusal), effectsOf(visit, plan)],
      button: isBlocked ? undefined : { label: "Delete", tone: "destroy" },
      cancel: may(visit, resource, "view") ? rowHref(visit, resource, row) : visit.href(""),
    }),
  });
}
