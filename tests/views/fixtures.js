import { Router } from "@crax/routing";
import { get } from "../responses/fixtures.js";

export { get, inFolder } from "../responses/fixtures.js";

/** The status and text of an application's answer. */
export async function answer(app, path = "/", method = "GET") {
  const response = await app.fetch(get(path, {}, method));
  return [response.status, await response.text()];
}

/** The view alone, and the view in a router. */
export const hosts = (View) => [View, new Router().route("/", View)];

export const setState = (values) => (_, next, { state }) => (Object.assign(state, values), next());
