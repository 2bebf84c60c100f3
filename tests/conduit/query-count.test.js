import assert from "node:assert/strict";
import { test } from "node:test";
import config from "../../examples/conduit/crax.config.ts";
import { addComment } from "../../examples/conduit/articles/comments.ts";
import { setFavorite } from "../../examples/conduit/articles/writing.ts";
import { setFollowing } from "../../examples/conduit/accounts/profiles.ts";
import { bodyOf, member, withSite } from "./site.js";

test("the number of queries does not grow with a list", async () => {
  let queries = 0;
  config.onQuery = () => queries++;
  await withSite(async (client) => {
    const { account, api, pages, write } = await member(client, "reader");
    const { slug } = await write("Discussed");

    async function addAuthor(name) {
      const author = await member(client, name);
      const article = await author.write(name, { tagList: ["web", name] });
      await setFollowing(account, name, true);
      await setFavorite(account, article.slug, true);
      await addComment(author.account, slug, name);
    }

    const paths = [
      ...["/", "/feed", "/tag/web", "/profile/reader/favorites", `/article/${slug}`],
      ...["", "/feed", "?tag=web&favorited=reader", `/${slug}/comments`]
        .map((rest) => `/api/articles${rest}`),
    ];
    async function countQueries(authors) {
      const counts = {};
      for (const path of paths) {
        queries = 0;
        const body = JSON.stringify(
          await bodyOf((path.startsWith("/api") ? api : pages).get(path)),
        );
        assert.equal(new Set(body.match(/writer\d/g)).size, authors, path);
        assert.ok(queries > 0 && queries <= 12, `${path} took ${queries} queries`);
        counts[path] = queries;
      }
      return counts;
    }

    await addAuthor("writer1");
    const few = await countQueries(1);
    for (let number = 2; number <= 9; number++) await addAuthor(`writer${number}`);
    // The home page is now full, so its total takes a query of its own.
    assert.deepEqual(await countQueries(9), { ...few, "/": few["/"] + 1 });
  }).finally(() => delete config.onQuery);
});
