import assert from "node:assert/strict";
import { test } from "node:test";
import { Account, Avatar } from "../../examples/conduit/accounts/models.ts";
import { bodyOf, errorsIn, failureOf, member, PASSWORD, PNG, withSite } from "./site.js";

const landing = async (pending) => {
  const response = await pending;
  await bodyOf(response);
  return response.url.replace("http://localhost", "");
};

test("registering shows errors in place, then logs in", () =>
  withSite(async (client) => {
    await member(client, "editor");
    const register = (form) => client.post("/register", { form });
    const page = await bodyOf(register({ username: "a b", email: "x", password: "2short" }), 422);
    assert.deepEqual(Object.keys(errorsIn(page)), ["username", "email", "password"]);
    assert.match(page, /value="a b"/);
    assert.doesNotMatch(page, /2short/);

    const form = { username: "editor", email: "reader@example.com", password: PASSWORD };
    assert.deepEqual(errorsIn(await bodyOf(register(form), 422)), {
      username: "This is already taken",
    });
    assert.match(await bodyOf(register({ ...form, username: "reader" })), /Conduit, reader\./);
    assert.equal(await landing(client.get("/settings")), "/settings");
  }));

test("logging in returns to the page that asked for it, on this site only", () =>
  withSite(async (client) => {
    await member(client, "reader");
    const login = await landing(client.get("/editor"));
    assert.equal(login, "/login?next=%2Feditor");
    const form = { email: "reader@example.com", password: PASSWORD };
    const wrong = client.post(login, { form: { ...form, password: "wrong" } });
    assert.match(await bodyOf(wrong, 422), /The email or the password is wrong/);
    assert.equal(await landing(client.post(login, { form })), "/editor");
    await bodyOf(client.post("/logout"));
    assert.equal(await landing(client.get("/feed")), "/login?next=%2Ffeed");
    assert.equal(await landing(client.post("/login?next=//other.example", { form })), "/");
  }));

test("the page and the API share one limit on logins", () =>
  withSite(async (client) => {
    for (let attempt = 0; attempt < 5; attempt++) {
      await bodyOf(client.post("/login", { form: { email: "" } }), 422);
      await failureOf(client.post("/api/users/login", { json: {} }), 422);
    }
    const refused = await client.post("/login", { form: { email: "" } });
    assert.ok(Number(refused.headers.get("retry-after")) > 0);
    assert.match(await bodyOf(refused, 429), /Too many attempts/);
    await failureOf(client.post("/api/users/login", { json: {} }), 429);
    await bodyOf(client.get("/login"));
  }));

test("settings save the profile, and nothing that the form does not offer", () =>
  withSite(async (client) => {
    await member(client, "editor");
    const { pages, account } = await member(client, "reader");
    const form = { username: "reader", email: "editor@example.com", bio: "Hello", is_staff: true };
    const page = await bodyOf(pages.post("/settings", { form }), 422);
    assert.deepEqual(errorsIn(page), { email: "This is already taken" });
    assert.match(page, />Hello<\/textarea>/);
    await bodyOf(pages.post("/settings", { form: { ...form, email: "new@example.com" } }));
    const { email, bio, is_staff } = await Account.query.get(account.id);
    assert.deepEqual([email, bio, is_staff], ["new@example.com", "Hello", false]);
  }));

test("a new password needs the old one, and ends other sessions and tokens", () =>
  withSite(async (client) => {
    const { pages, api, account } = await member(client, "reader");
    await client.login(account);
    const change = (current_password) =>
      pages.post("/settings/password", { form: { current_password, new_password: "a newer one" } });
    assert.ok(errorsIn(await bodyOf(change("wrong"), 422)).current_password);
    assert.equal(await landing(client.get("/settings")), "/settings");
    assert.equal(await landing(change(PASSWORD)), "/settings");
    assert.match(await landing(client.get("/settings")), /^\/login/);
    await failureOf(api.get("/api/user"), 401);
  }));

test("an avatar is a raster image of limited size, served as what its bytes are", () =>
  withSite(async (client) => {
    const { pages } = await member(client, "reader");
    const upload = (parts, type = "image/png") =>
      pages.post("/settings/avatar", { form: { avatar: new File(parts, "me.png", { type }) } });
    const refusal = async (pending, status) => errorsIn(await bodyOf(pending, status)).avatar;
    const padded = (size) => [PNG, new Uint8Array(size - PNG.length)];
    assert.match(await refusal(upload(["<svg></svg>"]), 422), /PNG, JPEG/);
    assert.match(await refusal(upload([]), 422), /PNG, JPEG/);
    assert.match(await refusal(upload(padded(2 ** 20 + 1)), 413), /1 MB/);
    assert.match(
      await refusal(pages.post("/settings/avatar", { form: { avatar: "" } }), 422),
      /Choose/,
    );
    assert.equal(await Avatar.query.count(), 0);

    const source = async (pending) => /src="(\/avatars\/[^"]+)"/.exec(await bodyOf(pending))[1];
    const first = await source(upload(padded(2 ** 20)));
    const response = await client.get(await source(upload([PNG], "text/html")));
    assert.equal(response.headers.get("content-type"), "image/png");
    assert.equal(response.headers.get("x-content-type-options"), "nosniff");
    assert.match(response.headers.get("content-security-policy"), /sandbox/);
    assert.equal((await response.arrayBuffer()).byteLength, PNG.length);
    await bodyOf(client.get(first), 404);
  }));
