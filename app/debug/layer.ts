import { AsyncLocalStorage } from "node:async_hooks";
import type { Info, Middleware } from "@crax/routing";
import { optionsOf, type Project } from "../settings/project.ts";

const faults = new AsyncLocalStorage<unknown[]>();

/** Keeps an unhandled error for the debug page of the request that is running. */
export function noteFault(error: unknown): void {
  faults.getStore()?.push(error);
}

const LOOPBACK = /^(?:(?:::ffff:)?127(?:\.\d{1,3}){3}|::1|\[::1\])$/;
const PROXY_HEADERS = ["forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip", "via"];

function isLocalUrl(url: string): boolean {
  const hostname = URL.canParse(url) ? new URL(url).hostname : "";
  return LOOPBACK.test(hostname) || /(?:^|\.)localhost$/.test(hostname);
}

/** A proxy or a tunnel on this machine, or another site's script, also connects from loopback. */
export function isLocal({ url, headers }: Request, { client }: Info): boolean {
  return LOOPBACK.test(client?.host ?? "") && isLocalUrl(url) &&
    isLocalUrl(headers.get("origin") ?? url) && !PROXY_HEADERS.some((name) => headers.has(name));
}

/** Replaces the 500 of an unhandled error, the project's own page too, for those who may see it. */
export function debugLayer(project: Project): Middleware {
  const { allow = isLocal } = optionsOf(project.config, "debugPage");
  return async (request, next, info) => {
    if (allow(request, info) !== true) return next();
    const errors: unknown[] = [];
    const response = await faults.run(errors, next);
    if (errors.length === 0 || response.status !== 500) return response;
    response.body?.cancel().catch(() => {});
    const { debugResponse } = await import("./page.ts");
    return debugResponse(errors[0], { request, info, project });
  };
}
