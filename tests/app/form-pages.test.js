import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { Crax, createTables, createUser, User } from "@crax/crax";
import { readPage } from "../../scripts/docs/page.js";
import { checkout, CRAX, databases, withClient, withFolder } from "./support.js";

const guide = Object.fromEntries(
  readPage(join(checkout, "docs/form-pages.md")).blocks.flatMap(({ code }) => {
    const name = /^(?:\/\/|\{\{#) (books\/\S+)/.exec(code)?.[1];
    return name ? [[name, code]] : [];
  }),
);

test("the guide's pages take under 60 lines", () => {
  const lines = Object.values(guide).flatMap((code) => code.trimEnd().split("\n").slice(1));
  assert.equal(Object.keys(guide).length, 4);
  assert.ok(lines.length < 60, `${lines.length} lines`);
});

test("the guide's pages list, create, edit and delete", () => {
  const located = (code) =>
    code.replace('"@crax/crax"', JSON.stringify(CRAX)).replace(
      '"zod"',
      JSON.stringify(import.meta.resolve("zod")),
    );
  const files = Object.fromEntries(
    Object.entries(guide).map(([name, code]) => [name, located(code)]),
  );
  return withFolder({ ...files, "templates/layout.vto": "{{ content }}" }, async (root) => {
    const load = (name) => import(pathToFileURL(join(root, "books", name)).href);
    const { Author, Book, Tag } = await load("models.ts");
    const templates = { directories: ["templates", "books/templates"] };
    const app = new Crax({ root, databases, templates }).mount(
      "/books",
      (await load("routes.ts")).default,
    );
    await withClient(app, async (client) => {
      async function page(pending, status = 200) {
        const response = await pending;
        assert.equal(response.status, status);
        return await response.text();
      }
      const save = (path, form, status) => page(client.post(path, { form }), status);
      await createTables([Author, Tag, Book]);
      await Author.query.bulkInsert([{ name: "Zed" }, { name: "Émile" }]);
      await Tag.query.bulkInsert([{ name: "sea" }, { name: "sky" }]);
      await page(client.get("/books"), 403);
      await client.login(await createUser(User, { username: "editor", is_staff: true }));

      assert.match(
        await save("/books/new", { title: "apple", author_id: 1, tags: [1, 2] }),
        /apple<\/a> by Zed \(2 tags\)/,
      );
      const taken = await save("/books/new", { title: "apple", author_id: 2, tags: [2] }, 422);
      assert.match(taken, /already taken[^]*value="2" selected[^]*value="1">[^]*value="2" checked/);
      assert.match(
        await page(client.get("/books/1")),
        /value="apple"[^]*value="1" checked[^]*value="2" checked/,
      );
      assert.match(
        await save("/books/1", { "title": "apple", "author_id": 1, "~list": "tags" }),
        /\(0 tags\)/,
      );
      await page(client.get("/books/9"), 404);

      await Book.query.bulkInsert(
        Array.from({ length: 20 }, (_, n) => ({ title: `Book ${n}`, author_id: 2 })),
      );
      const first = await page(client.get("/books?sort=author.name"));
      const next = /rel="next" href="([^"]+)"/.exec(first)[1].replaceAll("&amp;", "&");
      assert.doesNotMatch(first, /apple/);
      assert.match(await page(client.get(`/books${next}`)), /apple/);
      assert.doesNotMatch(await save("/books/1/delete", {}), /apple/);
    });
  });
});
