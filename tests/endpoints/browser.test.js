import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { secureHeaders } from "@crax/security";
import { browserTest, withPage } from "../support/browser.js";
import { createShop } from "./shop.js";
import { withServer } from "./support.js";

async function tryOut(page, id, fill) {
  const block = page.locator(`#operations-items-${id}`);
  await block.locator(".opblock-summary-control").click();
  await block.getByRole("button", { name: "Try it out" }).click();
  await fill(block);
  await block.getByRole("button", { name: "Execute" }).click();
  return await block.locator(".live-responses-table .response").innerText();
}

test(
  '"Try it out" works, with nothing from another host',
  browserTest,
  () =>
    withServer(createShop().router.use(secureHeaders()), (origin) =>
      withPage(async (page) => {
        const problems = [];
        page.on("pageerror", (error) => problems.push(error.message));
        page.on(
          "console",
          (message) => message.type() === "error" && problems.push(message.text()),
        );
        await page.route((url) => url.origin !== origin, (route) => {
          problems.push(route.request().url());
          return route.abort();
        });

        await page.goto(`${origin}/docs`);
        await page.locator(".auth-wrapper .authorize").click();
        await page.locator(".auth-container input").fill("token");
        await page.locator(".auth-btn-wrapper .authorize").click();
        await page.locator(".btn-done").click();
        const added = await tryOut(page, "add", (it) =>
          it.locator("textarea").fill('{"name":"Cup"}'));
        assert.match(added, /201[^]*"name": "Cup"/);
        const file = { name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("pixels") };
        const sent = await tryOut(page, "photo", (it) =>
          it.locator("[type=file]").setInputFiles(file));
        assert.match(sent, /200[^]*"got": "pixels"/);

        await page.goto(`${origin}/swagger`);
        assert.match(await tryOut(page, "list", () => {}), /200[^]*Kettle[^]*Cup/);
        assert.deepEqual(problems, []);
      })),
);
