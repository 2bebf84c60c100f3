import assert from "node:assert/strict";
import { test } from "node:test";
import { Account } from "../../examples/conduit/accounts/models.ts";
import { blocksOf } from "../../examples/conduit/articles/markup.ts";
import { Article, Comment } from "../../examples/conduit/articles/models.ts";
import { writeSamples } from "../../examples/conduit/articles/samples.ts";
import { bodyOf, errorsIn, member, titlesIn, withSite } from "./site.js";

test("lists are paged, and filtered by tag, author, favorite and feed", () =>
  withSite(async (client) => {
    const editor = await member(client, "editor");
    const { pages, write } = await member(client, "reader");
    const { slug } = await editor.write("Oldest", { tagList: ["ci/cd"] });
    for (let number = 1; number <= 10; number++) await write(`Number ${number}`);
    const titles = async (path) => titlesIn(await bodyOf(pages.get(path)));

    const home = await bodyOf(client.get("/"));
    assert.deepEqual([titlesIn(home).length, titlesIn(home)[0]], [10, "Number 10"]);
    assert.match(home, /href="\?page=2"/);
    assert.match(home, /href="\/tag\/ci%2Fcd"/);
    for (const path of ["/?page=2", "/tag/ci%2Fcd", "/profile/editor"]) {
      assert.deepEqual(await titles(path), ["Oldest"]);
    }
    for (const [undo, expected] of [["", ["Oldest"]], ["un", []]]) {
      await bodyOf(pages.post(`/profile/editor/${undo}follow`));
      assert.deepEqual(await titles("/feed"), expected);
      await bodyOf(pages.post(`/article/${slug}/${undo}favorite`));
      assert.deepEqual(await titles("/profile/reader/favorites"), expected);
    }
  }));

test("what does not exist gets the 404 page", () =>
  withSite(async (client) => {
    const paths = ["/nothing", "/article/nothing", "/article/%00", "/article/nothing/events"];
    for (const path of [...paths, "/profile/nobody", "/?page=2", "/?page=x", "/static/none.css"]) {
      assert.match(await bodyOf(client.get(path), 404), /<h1>Page not found<\/h1>/);
    }
  }));

test("only its author writes, edits and deletes an article, with errors in place", () =>
  withSite(async (client) => {
    const editor = (await member(client, "editor")).pages;
    const reader = (await member(client, "reader")).pages;
    const form = { title: "Привет", description: "In short", body: "At length", tagList: "b, a," };
    const faulty = { ...form, title: " ", tagList: `a, ${"x".repeat(31)}` };
    const refused = await bodyOf(editor.post("/editor", { form: faulty }), 422);
    assert.deepEqual(errorsIn(refused), {
      title: "This cannot be empty",
      tagList: "Use at most 30 characters",
    });
    assert.match(refused, />At length<\/textarea>/);

    assert.match(await bodyOf(editor.post("/editor", { form })), /<h1>Привет<\/h1>/);
    const { slug } = await Article.query.first();
    assert.match(await bodyOf(editor.get(`/editor/${slug}`)), /value="a, b"/);
    const changes = { form: { ...form, title: "Changed", tagList: "" } };
    await bodyOf(reader.get(`/editor/${slug}`), 403);
    await bodyOf(reader.post(`/editor/${slug}`, changes), 403);
    await bodyOf(reader.post(`/article/${slug}/delete`), 403);
    assert.match(await bodyOf(client.post(`/article/${slug}/delete`)), /<title>Log in/);

    const changed = await bodyOf(editor.post(`/editor/${slug}`, changes));
    assert.match(changed, /<h1>Changed<\/h1>/);
    assert.doesNotMatch(changed, /\/tag\//);
    assert.match(await bodyOf(editor.post(`/article/${slug}/delete`)), /Your article is deleted/);
    assert.equal(await Article.query.count(), 0);
  }));

test("comments are posted and deleted with plain forms", () =>
  withSite(async (client) => {
    const editor = await member(client, "editor");
    const { pages } = await member(client, "reader");
    const path = `/article/${(await editor.write("One")).slug}`;
    assert.match(await bodyOf(client.post(path, { form: { body: "Hello" } })), /<title>Log in/);
    assert.ok(errorsIn(await bodyOf(pages.post(path, { form: { body: " " } }), 422)).body);
    const page = await bodyOf(pages.post(path, { form: { body: "Hello" } }));
    assert.match(page, /<p>Hello<\/p>/);
    const [, remove] = /action="([^"]+\/comments\/\d+\/delete)"/.exec(page);
    await bodyOf(editor.pages.post(remove), 403);
    await bodyOf(pages.post(remove));
    assert.equal(await Comment.query.count(), 0);
  }));

test("the event stream catches up, then reports this article's changes", () =>
  withSite(async (client) => {
    const { api, write } = await member(client, "editor");
    const [one, other] = [await write("One"), await write("Other")];
    const say = async ({ slug }, body) =>
      (await bodyOf(api.post(`/api/articles/${slug}/comments`, { json: { comment: { body } } })))
        .comment.id;
    const seen = await say(one, "Seen");
    await say(one, "Missed");

    const response = await client.get(`/article/${one.slug}/events?after=${seen}`);
    const reader = response.body.getReader();
    let received = "";
    async function waitFor(text) {
      while (!received.includes(text)) {
        const { value, done } = await reader.read();
        assert.ok(!done, `The stream ended without ${text}`);
        received += new TextDecoder().decode(value);
      }
    }
    await waitFor("<p>Missed</p>");
    await say(other, "Elsewhere");
    await say(one, "<b>Live</b>");
    await waitFor("<p>&lt;b&gt;Live&lt;/b&gt;</p>");
    await bodyOf(api.delete(`/api/articles/${one.slug}/comments/${seen}`), 204);
    await waitFor(`event: removed\ndata: ${seen}\n`);
    await reader.cancel();
    assert.doesNotMatch(received, /Seen|Elsewhere|Delete comment/);
  }));

test("users' text is escaped exactly once on every page", () =>
  withSite(async (client) => {
    const { pages, api, write } = await member(client, "editor");
    const text = `"><x-raw> & {{ 1 }}`;
    const body = `${text}\n\n## ${text}\n\n\`${text}\`\n\n\`\`\`\n${text}\n\`\`\``;
    const { slug } = await write(text, { description: text, body, tagList: [text] });
    await bodyOf(api.put("/api/user", { json: { user: { bio: text } } }));
    await bodyOf(pages.post(`/article/${slug}`, { form: { body: text } }));
    const paths = ["/", `/article/${slug}`, `/editor/${slug}`, "/profile/editor", "/settings"];
    for (const path of [...paths, `/tag/${encodeURIComponent(text)}`]) {
      const page = await bodyOf(pages.get(path));
      assert.ok(page.includes("&quot;&gt;&lt;x-raw&gt; &amp; {{ 1 }}"), path);
      assert.doesNotMatch(page, /<x-raw|&amp;(lt|amp|quot);/, path);
    }
  }));

test("an article's text is split into paragraphs, headings and code", () => {
  assert.deepEqual(blocksOf("One\r\ntwo\r\n## Head\r\nThree\n\n```js\n# a\n\n b\n```\n```\nopen"), [
    { kind: "paragraph", text: "One\ntwo" },
    { kind: "heading", text: "Head" },
    { kind: "paragraph", text: "Three" },
    { kind: "code", text: "# a\n\n b" },
    { kind: "code", text: "open" },
  ]);
});

test("samples are written once, by accounts that have no login", () =>
  withSite(async (client) => {
    await Promise.all([writeSamples(), writeSamples()]);
    await writeSamples();
    assert.equal(titlesIn(await bodyOf(client.get("/"))).length, 6);
    assert.deepEqual(await Account.query.orderBy("id").select("username", "password").all(), [
      { username: "sample-editor", password: null },
      { username: "sample-writer", password: null },
    ]);
  }));
