import { mailer } from "@crax/mail";
import { HttpError } from "@crax/responses";
import type { Router } from "@crax/routing";
import { isLocal } from "../debug/layer.ts";
import type { Lifespan } from "../lifespan.ts";
import { optionsOf } from "../settings/project.ts";

/** Checks the mail settings. Where mail is only printed, adds the page that shows it. */
export function wireMail(router: Router, lifespan: Lifespan): void {
  const { config } = lifespan.project;
  if (!config.mail) return;
  const { path = "/_mail", ...options } = optionsOf(config, "mail");
  mailer(options);
  if (!config.debug || options.url) return;
  const { allow = isLocal } = optionsOf(config, "debugPage");
  router.get(path, async (request, info) => {
    if (allow(request, info) !== true) throw new HttpError(404);
    return (await import("./page.ts")).mailPage(lifespan.background?.outbox ?? []);
  }, { meta: { hidden: true, anonymous: true } });
}
