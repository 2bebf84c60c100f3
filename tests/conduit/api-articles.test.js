import assert from "node:assert/strict";
import { test } from "node:test";
import { Comment, Favorite, Tag } from "../../examples/conduit/articles/models.ts";
import { engines } from "../support/databases.js";
import { bodyOf, failureOf, member, withSite } from "./site.js";

const author = { username: "editor", bio: "", image: "", following: false };

for (const { engine, options } of engines) {
  test(
    `${engine}: the API takes an article through its life`,
    options,
    () =>
      withSite(async (client) => {
        const editor = (await member(client, "editor")).api;
        const reader = (await member(client, "reader")).api;
        const draft = {
          title: "Café 😀 rules",
          description: "d",
          body: "b",
          tagList: ["z", "a", "z"],
        };
        const create = () =>
          bodyOf(editor.post("/api/articles", { json: { article: draft } }), 201);
        const { article } = await create();
        const { slug, createdAt, updatedAt, ...rest } = article;
        const unread = { favorited: false, favoritesCount: 0 };
        assert.deepEqual(rest, { ...draft, ...unread, tagList: ["a", "z"], author });
        assert.match(slug, /^café-rules-\w{8}$/);
        assert.ok(Math.abs(Date.now() - Date.parse(createdAt)) < 60_000);
        const path = `/api/articles/${slug}`;
        assert.deepEqual(await bodyOf(client.get(path)), { article });

        const json = { article: { title: "Changed" } };
        await failureOf(reader.put(path, { json }), 403);
        const changed = (await bodyOf(editor.put(path, { json }))).article;
        assert.deepEqual({ ...changed, updatedAt }, { ...article, title: "Changed" });
        assert.ok(changed.updatedAt > updatedAt);

        const hearts = async (pending) => {
          const { favorited, favoritesCount } = (await bodyOf(pending)).article;
          return [favorited, favoritesCount];
        };
        assert.deepEqual(await hearts(reader.post(`${path}/favorite`)), [true, 1]);
        assert.deepEqual(await hearts(reader.post(`${path}/favorite`)), [true, 1]);
        assert.deepEqual(await hearts(editor.post(`${path}/favorite`)), [true, 2]);
        assert.deepEqual(await hearts(reader.delete(`${path}/favorite`)), [false, 1]);

        const say = async (body) =>
          (await bodyOf(editor.post(`${path}/comments`, { json: { comment: { body } } }))).comment;
        const comments = [await say("First"), await say("Second")];
        assert.deepEqual([comments[0].body, comments[0].author], ["First", author]);
        assert.deepEqual(await bodyOf(client.get(`${path}/comments`)), { comments });
        const other = `/api/articles/${(await create()).article.slug}`;
        await failureOf(editor.delete(`${other}/comments/${comments[0].id}`), 404);
        await failureOf(reader.delete(`${path}/comments/${comments[0].id}`), 403);
        await bodyOf(editor.delete(`${path}/comments/${comments[0].id}`), 204);
        assert.deepEqual((await bodyOf(client.get(`${path}/comments`))).comments, [comments[1]]);

        await failureOf(reader.delete(path), 403);
        for (const each of [path, other]) await bodyOf(editor.delete(each), 204);
        await failureOf(client.get(path), 404);
        for (const { query } of [Comment, Favorite, Tag]) assert.equal(await query.count(), 0);
      }, engine),
  );

  test(`${engine}: the API filters and pages lists`, options, () =>
    withSite(async (client) => {
      const editor = await member(client, "editor");
      const reader = await member(client, "reader");
      const one = await editor.write("One", { tagList: ["web", "crax"] });
      await editor.write("Two", { tagList: ["web"] });
      await reader.write("Three", { tagList: ["web", "ci/cd"] });
      await bodyOf(reader.api.post(`/api/articles/${one.slug}/favorite`));
      const list = async (rest) => {
        const { articles, articlesCount } = await bodyOf(reader.api.get(`/api/articles${rest}`));
        assert.ok(articles.every((article) => !("body" in article)));
        return [articlesCount, ...articles.map(({ title }) => title)];
      };
      assert.deepEqual(await list(""), [3, "Three", "Two", "One"]);
      assert.deepEqual(await list("?limit=1&offset=1"), [3, "Two"]);
      assert.deepEqual(await list("?offset=9"), [3]);
      assert.deepEqual(await list("?tag=ci/cd"), [1, "Three"]);
      assert.deepEqual(await list("?tag=web&author=editor"), [2, "Two", "One"]);
      assert.deepEqual(await list("?favorited=reader"), [1, "One"]);
      assert.deepEqual(await list("?author=nobody"), [0]);
      assert.deepEqual(await list(`?tag=${"x".repeat(50)}`), [0]);
      assert.deepEqual(await list("/feed"), [0]);
      await bodyOf(reader.api.post("/api/profiles/editor/follow"));
      assert.deepEqual(await list("/feed?limit=1"), [2, "Two"]);
      assert.deepEqual(await bodyOf(client.get("/api/tags")), { tags: ["web", "ci/cd", "crax"] });
    }, engine));
}
