import { may } from "../access/permit.ts";
import type { Visit } from "../access/visit.ts";
import type { Resource } from "../catalog/resource.ts";

/** The list as it was filtered when the user left it, or the overview if it is closed to them. */
export function backToList(visit: Visit, resource: Resource): string {
  if (!may(visit, resource, "view")) return visit.href("");
  const search = String(new URLSearchParams(visit.url.searchParams.get("list") ?? ""));
  return visit.href(resource.name, "") + (search && `?${search}`);
}
