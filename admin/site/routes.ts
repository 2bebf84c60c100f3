import { HttpError } from "@crax/responses";
import { contextOf, type Visit } from "../access/visit.ts";
import type { Resource } from "../catalog/resource.ts";
import { deletePage } from "../deleting/delete-page.ts";
import { download } from "../editing/download.ts";
import { editPage } from "../editing/edit-page.ts";
import { rowHistoryPage, siteHistoryPage } from "../history/history-page.ts";
import { actionPage } from "../lists/action-page.ts";
import { listPage } from "../lists/list-page.ts";
import { lookupRoute } from "../lists/lookup.ts";
import { html } from "../pages/html.ts";
import { mayOpen } from "../pages/menu.ts";
import { page } from "../pages/shell.ts";
import type { AdminPage } from "../types.ts";
import { overviewPage } from "./overview.ts";

type Route<Inputs extends unknown[]> = [
  methods: string,
  answer: (...inputs: Inputs) => Promise<Response>,
];

/** Below `/{model}/`. */
const MODEL_ROUTES = new Map<string, Route<[Visit, Resource]>>([
  ["", ["GET", listPage]],
  ["add", ["GET, POST", editPage]],
  ["actions", ["POST", actionPage]],
  ["lookup", ["GET", lookupRoute]],
  ["export", ["GET", async (...to) => (await import("../csv/export.ts")).exportCsv(...to)]],
  ["import", ["GET, POST", async (...to) => (await import("../csv/import.ts")).importCsv(...to)]],
]);

/** Below `/{model}/rows/{key}/`. */
const ROW_ROUTES = new Map<string, Route<[Visit, Resource, string]>>([
  ["", ["GET, POST", editPage]],
  ["delete", ["GET, POST", deletePage]],
  ["history", ["GET", rowHistoryPage]],
  ["file", ["GET", download]],
]);

async function ownPage(visit: Visit, own: AdminPage): Promise<Response> {
  if (!mayOpen(visit, own)) throw new HttpError(403, { content: "You may not open this page." });
  const content = await own.render({ ...contextOf(visit), html });
  if (content instanceof Response) return content;
  return page(visit, { title: own.label, current: own.path, body: html`${content}` });
}

function follow<Inputs extends [Visit, ...unknown[]]>(
  found: Route<Inputs> | undefined,
  ...inputs: Inputs
): Promise<Response> {
  if (!found) throw new HttpError(404, { content: "There is no page at this address." });
  const [allow, answer] = found;
  const { method } = inputs[0].request;
  if (allow.split(", ").includes(method === "HEAD" ? "GET" : method)) return answer(...inputs);
  throw new HttpError(405, { content: `This address takes only ${allow}.`, headers: { allow } });
}

export function route(visit: Visit, [first = "", ...rest]: string[]): Promise<Response> {
  const below = rest.join("/");
  if (first === "" && below === "") return follow(["GET", overviewPage], visit);
  if (first === "_" && below === "history") return follow(["GET", siteHistoryPage], visit);
  const own = visit.site.pages.find(({ path }) => path === first);
  if (own && below === "") return follow(["GET, POST", ownPage], visit, own);
  const resource = visit.site.resources.get(first);
  if (!resource) return follow(undefined, visit);
  const [rows, key, ...tail] = rest;
  if (rows === "rows" && key) return follow(ROW_ROUTES.get(tail.join("/")), visit, resource, key);
  return follow(MODEL_ROUTES.get(below), visit, resource);
}
