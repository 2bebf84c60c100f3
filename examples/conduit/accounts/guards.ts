import { type Middleware, redirect, safeNextUrl } from "@crax/crax";
import type { State } from "./models.ts";

/**
 * Guards a route that takes only POST. `loginRequired()` would come back to it with a GET, so this
 * comes back to the page that the button was on: its `?next=`, or else the route named `page`.
 */
export function loginFrom(page: string): Middleware<State> {
  return (request, proceed, info) => {
    if (info.state.user) return proceed();
    const next = safeNextUrl(request, info.url(page, info.params));
    return redirect(info.url("login", {}, { next }), 303);
  };
}
