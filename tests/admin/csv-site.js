import { admin } from "../../admin/mod.ts";

const unescape = (text) => text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
const textOf = (markup) => unescape(markup.replace(/<[^>]*>/g, " ")).replace(/\s+/g, " ").trim();

export const OWNER = { id: 1, username: "owner", is_staff: true, is_superuser: true };

export function staff(...permissions) {
  return { id: 2, username: "clerk", is_staff: true, permissions };
}

/** An admin whose export and import pages are used as a browser without JavaScript uses them. */
export function csvSite(options, user = OWNER) {
  const site = admin({ user: () => user, permissions: (user) => user.permissions, ...options });
  const fetch = (path, init) => site.fetch(new Request(`http://localhost/${path}`, init));

  async function post(name, inputs) {
    const body = new FormData();
    for (const [key, value] of Object.entries(inputs)) body.set(key, value);
    const headers = { "sec-fetch-site": "same-origin" };
    const response = await fetch(`${name}/import`, { method: "POST", body, headers });
    const markup = await response.text();
    const hidden = Object.fromEntries(
      [...markup.matchAll(/type="hidden"\s+name="(\w+)"\s+value="([^"]*)"/g)]
        .map(([, key, value]) => [key, unescape(value)]),
    );
    const { file: _, apply: __, ...answers } = inputs;
    const submit = (more) => post(name, { ...answers, ...hidden, ...more });
    return {
      status: response.status,
      markup,
      text: textOf(markup),
      rows: [...markup.matchAll(/<tr>\s*<td>\d.*?<\/tr>/gs)].map(([row]) => textOf(row)),
      submit,
      apply: (more) => submit({ apply: "1", ...more }),
    };
  }

  const preview = (name, content) => post(name, { file: new File([content], "rows.csv") });
  return {
    fetch,
    post,
    preview,
    export: async (name, query = "") => (await fetch(`${name}/export${query}`)).bytes(),
    async import(name, content) {
      const shown = await preview(name, content);
      const done = await shown.apply();
      if (done.status !== 303) throw new Error(`Cannot import: ${done.status} ${done.text}`);
      return shown;
    },
  };
}
