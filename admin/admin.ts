import { csvSettings } from "./csv-settings.ts";
import type { AdminOptions, AdminSite, AdminUser } from "./types.ts";

const OPTIONS = ("models user permissions history loginUrl logoutUrl title timeZone basePath " +
  "bulkLimit csv pages").split(" ");

function check(options: AdminOptions): void {
  const fail = (problem: string) => {
    throw new TypeError(`Cannot make the admin: ${problem}`);
  };
  if (!Array.isArray(options?.models)) fail('"models" must be a list');
  for (const name of Object.keys(options)) {
    if (!OPTIONS.includes(name)) fail(`"${name}" is not one of ${OPTIONS.join(", ")}`);
  }
  for (const [index, entry] of options.models.entries()) {
    if (typeof entry?.name !== "string") fail(`item ${index} of "models" is not a model`);
  }
  const { bulkLimit = 1, basePath = "", timeZone } = options;
  if (!Number.isSafeInteger(bulkLimit) || bulkLimit < 1) fail('"bulkLimit" must be 1 or more');
  if (!/^(?:\/[^/]+)*\/?$/.test(basePath)) fail('"basePath" must be a path such as "/admin"');
  try {
    if (timeZone !== undefined) new Intl.DateTimeFormat("en", { timeZone });
  } catch {
    fail(`"${timeZone}" is not a time zone`);
  }
}

/** Makes a back office for the models. Its pages are loaded at the first request. */
export function admin<User extends AdminUser = AdminUser>(options: AdminOptions<User>): AdminSite {
  check(options);
  csvSettings(options);
  let site: Promise<AdminSite> | undefined;
  return {
    async fetch(request, info) {
      site ??= import("./site/serve.ts").then(({ serveSite }) => serveSite(options));
      return await (await site).fetch(request, info);
    },
  };
}
