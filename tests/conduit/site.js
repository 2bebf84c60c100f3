import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { hashPassword } from "@crax/crax";
import { testClient } from "@crax/crax/testing";
import { Account } from "../../examples/conduit/accounts/models.ts";
import { issueToken } from "../../examples/conduit/accounts/tokens.ts";
import { app } from "../../examples/conduit/app.ts";
import { createArticle } from "../../examples/conduit/articles/writing.ts";
import { throwawayDatabase } from "../support/databases.js";

export const PASSWORD = "a long password";

/** One pixel. */
export const PNG = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==",
  "base64",
);

let passwordHash;
let sites = 0;

/** Runs `use` with an anonymous client of an empty site, in memory unless an engine is named. */
export async function withSite(use, engine) {
  const database = engine && await throwawayDatabase(engine);
  try {
    const client = await testClient(app, {
      // An address for each test, since the count of login attempts outlives a site.
      clientHost: `127.0.1.${++sites}`,
      databases: database && { default: database.url },
    });
    try {
      await use(client);
    } finally {
      await client.close();
    }
  } finally {
    await database?.drop();
  }
}

/** A new account, with a client that has its session and one that has its token. */
export async function member(client, username) {
  const password = await (passwordHash ??= hashPassword(PASSWORD));
  const email = `${username}@example.com`;
  const account = await Account.query.insert({ username, email, password });
  const [pages, api] = [client.visitor(), client.visitor()];
  await pages.login(account);
  api.headers.set("authorization", `Token ${await issueToken(account)}`);
  const write = (title, more) =>
    createArticle(account, { title, description: "In short", body: "At length", ...more });
  return { account, pages, api, write };
}

/** The body, parsed if it is JSON, once the status is known to be the expected one. */
export async function bodyOf(pending, status = 200) {
  const response = await pending;
  const text = await response.text();
  assert.equal(response.status, status, `${response.url} gave ${response.status}: ${text}`);
  return response.headers.get("content-type")?.includes("json") ? JSON.parse(text) : text;
}

/** The messages of an API failure, once its shape is known to be RealWorld's. */
export async function failureOf(pending, status) {
  const { errors } = await bodyOf(pending, status);
  assert.ok(errors.body.length > 0 && errors.body.every((message) => typeof message === "string"));
  return errors.body.join("\n");
}

export function titlesIn(page) {
  return [...page.matchAll(/<h2><a href="\/article\/[^"]+">(.*?)<\/a>/g)].map(([, title]) => title);
}

/** The messages that a page shows, by field. */
export function errorsIn(page) {
  const notes = page.matchAll(/<p id="(\w+)-note" class="error">(.*?)<\/p>/g);
  return Object.fromEntries([...notes].map(([, name, message]) => [name, message]));
}
