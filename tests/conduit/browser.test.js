import assert from "node:assert/strict";
import { test } from "node:test";
import { browserTest, withPage } from "../support/browser.js";
import { withProcess } from "./process.js";
import { PASSWORD, PNG } from "./site.js";

const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const follow = (page, name) => page.getByRole("link", { name, exact: true }).first().click();

async function fill(page, fields) {
  for (const [label, text] of Object.entries(fields)) {
    await page.getByLabel(label, { exact: true }).fill(text);
  }
}

async function register(page, url, name) {
  await page.goto(url);
  await follow(page, "Sign up");
  await fill(page, { Username: name, Email: `${name}@example.com`, Password: PASSWORD });
  await press(page, "Create account");
  await page.getByText(`Welcome to Conduit, ${name}.`).waitFor();
}

/** The editor has a desktop browser. The reader has a phone, and no JavaScript. */
async function journey(url, editor) {
  const complaints = [];
  editor.on("pageerror", (error) => complaints.push(error.message));
  editor.on("console", (message) => {
    if (message.type() === "error" && !/422/.test(message.text())) complaints.push(message.text());
  });
  const phone = { javaScriptEnabled: false, viewport: { width: 360, height: 740 } };
  const reader = await (await editor.context().browser().newContext(phone)).newPage();

  await register(editor, url, "editor");
  await follow(editor, "Settings");
  await editor.getByLabel("New picture")
    .setInputFiles({ name: "me.png", mimeType: "image/png", buffer: PNG });
  await press(editor, "Upload picture");
  await editor.waitForFunction(() => document.querySelector("img.avatar")?.naturalWidth === 1);

  await follow(editor, "Write");
  await fill(editor, { Title: " ", Summary: "In short", Text: "w".repeat(200), Tags: "web, news" });
  await press(editor, "Publish");
  await editor.getByText("This cannot be empty").waitFor();
  await fill(editor, { Title: "Fish & <Chips>" });
  const listening = editor.waitForResponse(/\/events/);
  await press(editor, "Publish");
  await listening;
  await editor.evaluate(() => globalThis.notReloaded = true);

  await register(reader, url, "reader");
  await follow(reader, "Fish & <Chips>");
  await press(reader, "Follow editor");
  await reader.getByRole("button", { name: "Unfollow editor" }).waitFor();
  await press(reader, "Favorite (0)");
  await reader.getByRole("button", { name: "Unfavorite (1)" }).waitFor();
  assert.equal(await reader.evaluate(() => document.documentElement.scrollWidth), 360);

  await fill(reader, { "Add a comment": "<i>Well</i> said" });
  await press(reader, "Post comment");
  const comment = editor.getByText("<i>Well</i> said");
  await comment.waitFor();
  await press(reader, "Delete comment");
  await comment.waitFor({ state: "detached" });
  assert.equal(await editor.evaluate(() => globalThis.notReloaded), true);

  await reader.locator(".comment").waitFor({ state: "detached" });
  await follow(reader, "Conduit");
  await follow(reader, "Your feed");
  await reader.waitForURL("**/feed");
  assert.deepEqual(await reader.locator(".preview h2").allTextContents(), ["Fish & <Chips>"]);

  await press(editor, "Delete");
  await press(editor, "Delete for good");
  await editor.getByText("Your article is deleted.").waitFor();
  await follow(editor, "Settings");
  await press(editor, "Log out");
  await editor.getByRole("link", { name: "Log in" }).waitFor();
  assert.deepEqual(complaints, []);
}

test("two people publish, follow and talk in a browser", browserTest, async () => {
  const output = await withProcess(
    "sqlite::memory:",
    (url) => withPage((page) => journey(url, page)),
  );
  assert.doesNotMatch(output, /error/i);
});
