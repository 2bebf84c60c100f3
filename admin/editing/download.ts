import { HttpError } from "@crax/responses";
import { findRow } from "../access/permit.ts";
import type { Visit } from "../access/visit.ts";
import { fieldOf, type Resource } from "../catalog/resource.ts";

/** The bytes of a field, only ever as a download: they may be a page with a script. */
export async function download(visit: Visit, resource: Resource, key: string): Promise<Response> {
  const row = await findRow(visit, resource, { key, verb: "view" });
  const field = fieldOf(resource, visit.url.searchParams.get("field") ?? "");
  const bytes = field && row[field.name];
  if (!(bytes instanceof Uint8Array)) {
    throw new HttpError(404, { content: "There is no such file." });
  }
  const name = `${resource.name}-${key}-${field!.name}`.replace(/[^\w-]/g, "_");
  return new Response(bytes as Uint8Array<ArrayBuffer>, {
    headers: {
      "content-type": "application/octet-stream",
      "content-disposition": `attachment; filename="${name}"`,
      "x-content-type-options": "nosniff",
      "cache-control": "no-store",
    },
  });
}
