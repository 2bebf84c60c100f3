import assert from "node:assert/strict";
import { test } from "node:test";
import { Account, ApiToken } from "../../examples/conduit/accounts/models.ts";
import { Article, Tag } from "../../examples/conduit/articles/models.ts";
import { submit } from "../app-admin/site.js";
import { bodyOf, member, withSite } from "./site.js";

test("staff edit articles and delete accounts in the admin, and see no token", () =>
  withSite(async (client) => {
    const [editor, author] = [await member(client, "editor"), await member(client, "author")];
    await author.write("First draft");
    await bodyOf(editor.pages.get("/admin/"), 403);
    assert.equal(new URL((await client.get("/admin/")).url).pathname, "/login");
    await Account.query.where({ id: editor.account.id }).update({
      is_staff: true,
      is_superuser: true,
    });

    const overview = await bodyOf(editor.pages.get("/admin/"));
    const lists = new Set(overview.match(/(?<=href=")\/admin\/\w+\/(?=")/g));
    assert.ok(lists.has("/admin/api_token/") && lists.has("/admin/crax_job/"));
    const secrets = (await ApiToken.query.all()).flatMap((
      row,
    ) => [row.digest, row.password_digest]);
    for (const path of [...lists, `/admin/account/rows/${author.account.id}/delete`]) {
      const page = await bodyOf(editor.pages.get(path));
      assert.deepEqual([...secrets, "$scrypt"].filter((secret) => page.includes(secret)), [], path);
    }

    const { id, slug } = await Article.query.first();
    await submit(editor.pages, `/admin/article/rows/${id}`, {
      title: "Edited",
      "tag:+0:name": "news",
    });
    assert.equal((await bodyOf(client.get(`/api/articles/${slug}`))).article.title, "Edited");
    assert.deepEqual(await Tag.query.pluck("name"), ["news"]);

    await submit(editor.pages, `/admin/account/rows/${author.account.id}/delete`, {});
    assert.deepEqual(await Account.query.pluck("username"), ["editor"]);
  }));
