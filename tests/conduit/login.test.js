import assert from "node:assert/strict";
import { test } from "node:test";
import { bodyOf, member, PASSWORD, withSite } from "./site.js";

test("a button pressed after the session ended leads through login to its page", () =>
  withSite(async (client) => {
    const { write } = await member(client, "editor");
    const article = `/article/${(await write("Kettles")).slug}`;
    const pages = {
      [`${article}/favorite?next=%2Ftag%2Fweb`]: "/tag/web",
      [`${article}/unfavorite?next=//other.example`]: article,
      [`${article}/delete`]: article,
      [`${article}/comments/1/delete`]: article,
      "/profile/editor/follow": "/profile/editor",
    };
    for (const [action, page] of Object.entries(pages)) {
      const visitor = client.visitor();
      const login = await visitor.post(action);
      assert.match(await bodyOf(login), /name="password"/);
      const form = { email: "editor@example.com", password: PASSWORD };
      const landing = await visitor.post(login.url, { form });
      await bodyOf(landing);
      assert.equal(landing.url, "http://localhost" + page);
    }
  }));
