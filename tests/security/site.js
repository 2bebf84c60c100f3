import { Router } from "@crax/routing";
import { authentication, hashPassword, loginRequired, safeNextUrl, sessions } from "@crax/security";
import { cost, sampleUsers, secret } from "./visitor.js";

const seeOther = (location) => new Response(null, { status: 303, headers: { location } });

/** A site with login, logout and a password change, behind the given middleware. */
export async function site({ store, middleware = [] } = {}) {
  const users = await sampleUsers();
  const auth = authentication({ users, loginUrl: "/login", cost });
  const router = new Router().use(...middleware, sessions({ secret, store }), auth)
    .post("/login", async (request, info) => {
      const user = await auth.authenticate(Object.fromEntries(await request.formData()));
      if (!user) return new Response("Wrong name or password", { status: 400 });
      await auth.login(info, user);
      return seeOther(safeNextUrl(request));
    })
    .post("/logout", (_request, info) => (auth.logout(info), seeOther("/login")))
    .post("/password", async (_request, info) => {
      const row = users.rows.find(({ id }) => id === auth.user(info).id);
      row.password = await hashPassword("changed", { cost });
      await auth.login(info, row);
    }, { middleware: [loginRequired()] })
    .post("/cart", (_request, { state }) => state.session.set("cart", 1))
    .get(
      "/me",
      async (_request, { state }) => [state.user && state.user.name, await state.session.all()],
    );
  return Object.assign(router, { users, auth });
}

export function logIn(client, login = "reader", path = "/login") {
  return client.send(path, {
    method: "POST",
    body: new URLSearchParams({ login, password: "correct" }),
  });
}
