// What the instances must share. Each check throws, or returns a line on what it saw.
import assert from "node:assert/strict";
import { until } from "../../../tests/support/loopback.js";

export async function publicAddress({ visitor, origin }) {
  const headers = {
    "x-forwarded-for": "203.0.113.9",
    "x-forwarded-host": "other.example",
    "x-forwarded-proto": "http",
  };
  const { body } = await visitor.send("/?page=2", { headers, localAddress: "127.0.0.2" });
  const expected = { url: `${origin}/?page=2`, client: "127.0.0.2", link: "/shop/account" };
  assert.deepEqual(JSON.parse(body), expected);

  const { headers: { location } } = await visitor.send("/account");
  assert.equal(decodeURIComponent(location), "/shop/login?next=/shop/account");
  const foreign = { body: "", headers: { origin: "https://other.example" } };
  assert.equal((await visitor.send("/logout", foreign)).status, 403);
  assert.equal((await visitor.send("/readyz")).status, 404);
  return "URLs, redirects, CSRF and the client's address follow TLS and the base path";
}

export async function sharedLogin({ visitor }) {
  const accounts = () => visitor.onEach(() => visitor.send("/account"));
  await visitor.register();
  const { headers } = await visitor.logIn();
  assert.equal(headers.location, "/shop/account");
  assert.match(headers["set-cookie"][0], /; Secure(;|$)/i);
  assert.match(headers["set-cookie"][0], /; Path=\/shop\/?(;|$)/i);
  assert.deepEqual((await accounts()).map(({ body }) => body), ["editor", "editor"]);

  // The visitor keeps its cookie, which only a shared store can make worthless.
  assert.equal((await visitor.send("/logout", { body: "" })).status, 204);
  assert.deepEqual((await accounts()).map(({ status }) => status), [302, 302]);
  await visitor.logIn();
  return "a login and a logout on one instance hold on both";
}

/** A socket and an event stream on each instance. */
export async function openListeners(visitor) {
  const sockets = await visitor.onEach(() => visitor.openSocket());
  return [...sockets, ...await visitor.onEach(() => visitor.openEvents())];
}

export async function sharedBroadcast({ visitor }) {
  const listeners = await openListeners(visitor);
  const sent = [];
  await visitor.onEach(() => {
    sent.push(`news ${sent.length}`);
    return visitor.send("/news", { body: sent.at(-1) });
  });
  await until(() => listeners.every(({ messages }) => messages.length >= sent.length))
    .catch(() => {});
  for (const { messages } of listeners) assert.deepEqual(messages, sent);
  return "a broadcast from either instance reaches the sockets and event streams of both";
}

export async function sharedRateLimit({ visitor }) {
  const answers = await Promise.all(Array.from({ length: 40 }, () => visitor.send("/limited")));
  const count = (wanted) => answers.filter(({ status }) => status === wanted).length;
  assert.deepEqual([count(200), count(429)], [10, 30]);
  assert.equal(new Set(answers.map(({ port }) => port)).size, 2);
  assert.equal((await visitor.send("/limited", { localAddress: "127.0.0.2" })).status, 200);
  return "10 of 40 requests over both instances pass a limit of 10, and another client is free";
}
