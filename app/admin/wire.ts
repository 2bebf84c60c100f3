import type { Handler, Router } from "@crax/routing";
import type { Lifespan } from "../lifespan.ts";
import { optionsOf } from "../settings/project.ts";

/** Mounts the admin. Neither it nor any `admin.ts` is loaded before its first request. */
export function wireAdmin(router: Router, lifespan: Lifespan): void {
  const { config } = lifespan.project;
  if (!config.admin) return;
  let opening: Promise<Handler> | undefined;
  const open = () =>
    import("./site.ts").then(({ openSite }) => openSite(lifespan)).catch((error) => {
      opening = undefined;
      throw error;
    });
  const fetch: Handler = async (request, info) => (await (opening ??= open()))(request, info);
  const { path = "/admin" } = optionsOf(config, "admin");
  router.mount(path, { fetch }, { name: "admin", meta: { hidden: true } });
}
