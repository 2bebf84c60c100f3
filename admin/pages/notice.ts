// A message for the next page travels in a cookie, so the admin needs no session of its own.

import type { Visit } from "../access/visit.ts";
import { shorten } from "../catalog/titles.ts";

const NAME = "crax_admin_notice";

function cookie(visit: Visit, value: string): string {
  const path = visit.href("").replaceAll(";", "%3B");
  return `${NAME}=${value}; Path=${path}; Max-Age=${value ? 60 : 0}; HttpOnly; SameSite=Strict`;
}

export function redirectWith(visit: Visit, location: string, message: string): Response {
  const value = encodeURIComponent(shorten(message, 300).toWellFormed());
  return new Response(null, {
    status: 303,
    headers: { location, "set-cookie": cookie(visit, value) },
  });
}

/** The waiting message, and the cookie that ends it. */
export function takeNotice(visit: Visit): { message: string; cookie: string } | undefined {
  const sent = visit.request.headers.get("cookie") ?? "";
  const value = new RegExp(`(?:^|; *)${NAME}=([^;]+)`).exec(sent)?.[1];
  if (!value) return undefined;
  return { message: new URLSearchParams(`m=${value}`).get("m")!, cookie: cookie(visit, "") };
}
