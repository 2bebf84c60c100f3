import { HttpError, type Info, loginRequired, render, Router } from "@crax/crax";
import type { State } from "../../accounts/models.ts";
import { getProfile } from "../../accounts/profiles.ts";
import { type ArticleFilter, listArticles, popularTags } from "../reading.ts";

const PAGE_SIZE = 10;

/** The page of articles that `?page=` asks for. */
async function loadPage({ query, state }: Info<object, State>, filter: ArticleFilter) {
  const asked = query.get("page") ?? "1";
  if (!/^[1-9]\d{0,6}$/.test(asked)) throw new HttpError(404);
  const page = Number(asked);
  const window = { limit: PAGE_SIZE, offset: (page - 1) * PAGE_SIZE };
  const { rows, total } = await listArticles(state.user, { ...filter, ...window });
  if (rows.length === 0 && page > 1) throw new HttpError(404);
  return { articles: rows, page, pages: Math.ceil(total / PAGE_SIZE), filter };
}

async function renderList(info: Info<object, State>, filter: ArticleFilter) {
  const list = await loadPage(info, filter);
  return render(info, "articles/list.vto", { ...list, tags: await popularTags() });
}

async function renderProfile(info: Info<{ username: string }, State>, by: "author" | "favorited") {
  const profile = await getProfile(info.params.username, info.state.user);
  const list = await loadPage(info, { [by]: profile.username });
  return render(info, "articles/profile.vto", { ...list, profile });
}

export const listPages = new Router<State>()
  .get("/", (_request, info) => renderList(info, {}), { name: "home" })
  .get("/feed", (_request, info) => renderList(info, { feed: true }), {
    name: "feed",
    middleware: [loginRequired()],
  })
  .get("/tag/{name}", (_request, info) => renderList(info, { tag: info.params.name }), {
    name: "tag",
  })
  .get("/profile/{username}", (_request, info) => renderProfile(info, "author"), {
    name: "profile",
  })
  .get("/profile/{username}/favorites", (_request, info) => renderProfile(info, "favorited"), {
    name: "favorites",
  });
