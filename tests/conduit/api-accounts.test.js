import assert from "node:assert/strict";
import { test } from "node:test";
import { Account, ApiToken } from "../../examples/conduit/accounts/models.ts";
import { engines } from "../support/databases.js";
import { bodyOf, failureOf, member, PASSWORD, PNG, withSite } from "./site.js";

const bearing = (token) => ({ headers: { authorization: `Token ${token}` } });

for (const { engine, options } of engines) {
  test(
    `${engine}: the API registers, logs in and changes a user`,
    options,
    () =>
      withSite(async (client) => {
        const send = (path, user) => client.post(path, { json: { user } });
        const given = { username: "reader", email: "Reader@Example.com", password: PASSWORD };
        const { user: { token, ...user } } = await bodyOf(
          send("/api/users", { ...given, is_superuser: true }),
          201,
        );
        assert.deepEqual(user, {
          username: "reader",
          email: "reader@example.com",
          bio: "",
          image: "",
        });
        assert.equal((await Account.query.first()).is_superuser, false);
        assert.ok(!JSON.stringify(await ApiToken.query.all()).includes(token));
        assert.deepEqual(await bodyOf(client.get("/api/user", bearing(token))), {
          user: { ...user, token },
        });

        const again = send("/api/users", { ...given, username: "other" });
        assert.equal(await failureOf(again, 422), "email: This is already taken");
        await failureOf(send("/api/users/login", { ...given, password: "wrong" }), 401);
        const second = (await bodyOf(send("/api/users/login", given))).user.token;

        const change = (user) => client.put("/api/user", { ...bearing(token), json: { user } });
        const details = {
          bio: "Reads 📚",
          image: "https://example.com/me.png",
          username: "renamed",
        };
        assert.deepEqual((await bodyOf(change(details))).user, { ...user, ...details, token });
        assert.match(await failureOf(change({}), 422), /at least one field/);
        assert.match(await failureOf(change({ image: "javascript:void 0" }), 422), /user\.image/);

        const fresh = (await bodyOf(change({ password: "another password" }))).user.token;
        for (const old of [token, second]) {
          await failureOf(client.get("/api/user", bearing(old)), 401);
        }
        assert.equal((await bodyOf(client.get("/api/user", bearing(fresh)))).user.bio, details.bio);
      }, engine),
  );

  test(
    `${engine}: the API shows and follows profiles, with uploaded avatars`,
    options,
    () =>
      withSite(async (client) => {
        const { api } = await member(client, "reader");
        const editor = await member(client, "editor");
        const profile = { username: "editor", bio: "", image: "", following: false };
        const path = "/api/profiles/editor";
        for (const _twice of [1, 2]) {
          assert.deepEqual(await bodyOf(api.post(`${path}/follow`)), {
            profile: { ...profile, following: true },
          });
        }
        assert.equal((await bodyOf(api.get(path))).profile.following, true);
        assert.deepEqual(await bodyOf(client.get(path)), { profile });
        assert.deepEqual(await bodyOf(api.delete(`${path}/follow`)), { profile });
        assert.deepEqual(await bodyOf(api.get(path)), { profile });
        await failureOf(api.post("/api/profiles/nobody/follow"), 404);

        const form = { avatar: new File([PNG], "me.png") };
        await bodyOf(editor.pages.post("/settings/avatar", { form }));
        const { image } = (await bodyOf(client.get(path))).profile;
        assert.match(image, /^http:\/\/localhost\/avatars\//);
        await bodyOf(editor.api.put("/api/user", { json: { user: { image } } }));
        const served = new Uint8Array(await (await client.get(image)).arrayBuffer());
        assert.deepEqual(served, new Uint8Array(PNG));
        await bodyOf(editor.api.put("/api/user", { json: { user: { image: "" } } }));
        await bodyOf(client.get(image), 404);
      }, engine),
  );
}

test("a token ends when it expires, and while its account is not active", () =>
  withSite(async (client) => {
    const { api } = await member(client, "reader");
    await Account.query.everyRow().update({ is_active: false });
    await failureOf(api.get("/api/user"), 401);
    await Account.query.everyRow().update({ is_active: true });
    await bodyOf(api.get("/api/user"));
    await ApiToken.query.everyRow().update({ expires: new Date(Date.now() - 1000) });
    await failureOf(api.get("/api/user"), 401);
  }));
