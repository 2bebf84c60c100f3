import assert from "node:assert/strict";
import { test } from "node:test";
import { accessLog, contextMiddleware, requestId } from "@crax/context";
import { html, sse } from "@crax/responses";
import {
  cors,
  csrf,
  loginRequired,
  memorySessionStore,
  rateLimit,
  secureHeaders,
} from "@crax/security";
import { serve, websocket } from "@crax/server";
import { browserTest, withPage } from "../support/browser.js";
import { site } from "./site.js";

const listen = (app) => serve(app, { port: 0, hostname: "127.0.0.1" });
const originOf = (server) => `http://127.0.0.1:${server.port}`;

async function protectedSite(partner) {
  const middleware = [
    contextMiddleware({ plugins: [requestId()] }),
    accessLog({ write() {} }),
    secureHeaders(),
    cors({ allowOrigins: [partner], allowCredentials: true, exposeHeaders: ["X-Request-ID"] }),
    csrf({ trustedOrigins: [partner] }),
    rateLimit({ limit: 1000, window: 60_000 }),
  ];
  const guarded = { middleware: [loginRequired({ loginUrl: null })] };
  return (await site({ store: memorySessionStore(), middleware }))
    .get(
      "/login",
      () =>
        html("<form method=post><input name=login><input name=password><button>In</button></form>"),
    )
    .get("/account", (_request, { state }) =>
      html(`<h1 style="color: red">${state.user.name}</h1>
      <form method=post action=/logout><button>Out</button></form>
      <script nonce="${state.cspNonce}">ran = ["nonce"]</script>
      <script>ran.push("inline")</script><script src=/own.js></script>`), {
      middleware: [loginRequired()],
    })
    .get(
      "/own.js",
      () => new Response('ran.push("own")', { headers: { "content-type": "text/javascript" } }),
    )
    .get("/events", () => sse([{ data: "event" }]))
    .get(
      "/socket",
      websocket(async (socket, _request, { state }) => {
        for await (const _ of socket) socket.send(state.user.name);
      }),
      guarded,
    )
    .put("/api", (_request, { state }) => state.user.name, guarded);
}

const askSocket = () =>
  new Promise((resolve) => {
    const socket = new WebSocket(`ws://${location.host}/socket`);
    socket.onopen = () => socket.send("who");
    socket.onmessage = ({ data }) => (resolve(data), socket.close());
    socket.onerror = () => resolve("refused");
  });

const callApi = (url) =>
  fetch(url, { method: "PUT", credentials: "include", headers: { "x-custom": "1" } })
    .then(
      async (response) => [await response.text(), response.headers.has("x-request-id")],
      () => "blocked",
    );

test("in Chromium: login, CSP, sockets, a forged form, CORS and logout", browserTest, async () => {
  const forgery = () =>
    html(`<form method=post action="${home}/logout"><button>Go</button></form>`);
  const [partner, stranger] = [await listen(forgery), await listen(forgery)];
  const server = await listen(await protectedSite(originOf(partner)));
  const home = originOf(server);
  try {
    await withPage(async (page) => {
      await page.goto(`${home}/account`);
      assert.equal(page.url(), `${home}/login?next=%2Faccount`);
      await page.fill("[name=login]", "reader");
      await page.fill("[name=password]", "correct");
      await page.click("button");
      await page.waitForURL(`${home}/account`);
      assert.equal(await page.textContent("h1"), "reader");
      const seen = await page.evaluate(
        () => [ran, document.cookie, getComputedStyle(document.querySelector("h1")).color],
      );
      assert.deepEqual(seen, [["nonce", "own"], "", "rgb(255, 0, 0)"]);
      assert.equal(await page.evaluate(askSocket), "reader");
      const event = await page.evaluate(() =>
        new Promise((resolve) => {
          const source = new EventSource("/events");
          source.onmessage = source.onerror = ({ data }) => (resolve(data), source.close());
        })
      );
      assert.equal(event, "event");

      // Another port is the same site, so the cookie is sent and only the CSRF check is in the way.
      await page.goto(originOf(stranger));
      assert.equal(await page.evaluate(callApi, `${home}/api`), "blocked");
      const [refusal] = await Promise.all([
        page.waitForResponse(`${home}/logout`),
        page.click("button"),
      ]);
      assert.equal(refusal.status(), 403);
      await page.waitForURL(`${home}/logout`);

      await page.goto(originOf(partner));
      assert.deepEqual(await page.evaluate(callApi, `${home}/api`), ["reader", true]);

      await page.goto(`${home}/account`);
      await page.click("button");
      await page.waitForURL(`${home}/login`);
      assert.deepEqual(await page.context().cookies(), []);
      assert.equal(await page.evaluate(askSocket), "refused");
    });
  } finally {
    await Promise.all([server, partner, stranger].map((each) => each.close()));
  }
});
