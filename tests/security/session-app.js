import { Router } from "@crax/routing";
import { sessions } from "@crax/security";
import { gate, secret } from "./visitor.js";

/** A router with a route for each use of the session. `/slow/...` reads it, then waits at `slow`. */
export function sessionApp(options) {
  const errors = [];
  const slow = gate();
  const actions = {
    read: (session) => session.all(),
    ignore() {},
    set: (session, query) => query.forEach((value, key) => session.set(key, value)),
    delete: (session, query) => session.delete(query.get("key")),
    flash: (session, query) => session.flash(query.get("text"), query.get("category") ?? undefined),
    flashes: (session) => session.takeFlashes(),
    touch: (session) => session.touch(),
    renew: (session, query) => (actions.set(session, query), session.renew()),
    destroy: (session) => session.destroy(),
  };
  const router = new Router({ logError: (error) => errors.push(error) })
    .use(sessions({ secret, ...options }))
    .get(
      "/{action}",
      (_request, { params, state, query }) => actions[params.action](state.session, query),
    )
    .get("/slow/{action}", async (_request, { params, state, query }) => {
      await state.session.all();
      await slow.pass();
      return actions[params.action](state.session, query);
    });
  return Object.assign(router, { errors, slow });
}
