import assert from "node:assert/strict";
import process from "node:process";
import { after, before, beforeEach, describe, it } from "node:test";
import { connect, createTables } from "@crax/db";
import { secureHeaders } from "@crax/security";
import { serve } from "@crax/server";
import { browserTest, launchBrowser } from "../support/browser.js";
import {
  Customer,
  History,
  Order,
  Product,
  ProductTag,
  ROOT,
  Sample,
  shop,
  stock,
  TABLES,
  Tag,
} from "./shop.js";

describe("the admin in Chromium", browserTest, () => {
  let databases, server, browser, page, rows;
  const complaints = [];
  const open = (path, tab = page) => tab.goto(new URL(`/admin/${path}`, server.url).href);
  const notice = (tab = page) => tab.locator(".alert.success").textContent();

  before(async () => {
    databases = await connect({ default: "sqlite::memory:" });
    await createTables(TABLES);
    server = await serve(shop(ROOT).use(secureHeaders()), { port: 0, signals: false });
    browser = await launchBrowser();
    page = await browser.newPage();
    page.on("pageerror", ({ message }) => complaints.push(message));
    page.on(
      "console",
      (line) => /Content Security/.test(line.text()) && complaints.push(line.text()),
    );
  });
  beforeEach(async () => void (rows = await stock()));
  after(async () => {
    await browser?.close();
    await server?.close();
    await databases?.close();
  });

  it("chooses related rows by keyboard, under the default content security policy", async () => {
    const tag = await Tag.query.insert({ name: "steel" });
    await open(`order/rows/${rows.order.id}`);
    await page.getByRole("combobox", { name: "Customer" }).fill("bo");
    await page.getByRole("listbox").getByRole("option", { name: "Bob" }).waitFor();
    await page.keyboard.press("Enter");
    await page.keyboard.press("Enter");
    assert.match(await notice(), /Saved/);
    assert.deepEqual(await Order.query.get(rows.order.id), {
      ...rows.order,
      customer_id: rows.bob.id,
    });

    await open(`product/rows/${rows.nut.id}`);
    await page.getByRole("combobox", { name: "Search for tags" }).click();
    await page.getByRole("option", { name: "steel" }).click();
    await page.getByRole("button", { name: "Save", exact: true }).click();
    await notice();
    assert.deepEqual(await ProductTag.query.pluck("tag_id"), [tag.id]);
    assert.deepEqual(complaints, []);
  });

  it("changes nothing in a form that is saved untouched", async () => {
    const values = { body: "\na\r\nb", at: new Date(1.7e12 + 5), opens: "09:30:00", ratio: 1e21 };
    await Sample.query.insert({ code: "s", ...values, data: "", picture: new Uint8Array([1]) });
    await open("sample/rows/s");
    await page.getByRole("button", { name: "Save", exact: true }).click();
    await notice();
    assert.equal(await History.query.count(), 0);
  });

  it("filters, ticks every row and runs an action", async () => {
    await open("order/");
    await page.getByText("Filters", { exact: true }).click();
    await page.getByLabel("Status").selectOption("new");
    await page.getByRole("button", { name: "Apply filters" }).click();
    await page.waitForURL(/order\/\?f\.status=new$/);
    await page.getByLabel("Select every row on this page").check();
    await page.getByRole("button", { name: "Ship" }).click();
    assert.equal(await notice(), "Ship: 2 orders.");
  });

  it("works without JavaScript", async () => {
    const customers = Array.from({ length: 30 }, (_, at) => ({ name: `C${at}x`, email: `${at}` }));
    await Customer.query.bulkInsert(customers);
    const tab = await browser.newPage({ javaScriptEnabled: false });
    await open("order/add", tab);
    await tab.getByRole("searchbox", { name: "Search for customer" }).fill("c29");
    await tab.getByRole("button", { name: "Search for customer" }).click();
    await tab.getByRole("combobox", { name: "Customer" }).selectOption({ label: "C29x" });
    await tab.getByRole("combobox", { name: "Product" }).selectOption({ label: "Bolt" });
    await tab.getByLabel("Note").press("Enter");
    assert.match(await notice(tab), /Added/);
    const { customer_id } = await Order.query.last();
    assert.equal((await Customer.query.get(customer_id)).name, "C29x");
    await tab.close();
  });

  const looks = [["light", 1280], ...process.env.CRAX_TEST_SLOW ? [["dark", 375]] : []];
  for (const [colorScheme, width] of looks) {
    it(`fits ${width} pixels and gives axe-core no violation in ${colorScheme}`, async () => {
      const { source } = (await import("axe-core")).default;
      const found = [];
      async function check() {
        await page.evaluate(source);
        const faults = await page.evaluate(async () => [
          ...(await globalThis.axe.run()).violations.map(({ id, nodes }) =>
            `${id}: ${nodes[0].html}`
          ),
          ...document.documentElement.scrollWidth > innerWidth ? ["too wide"] : [],
        ]);
        found.push(...faults.map((fault) => `${page.url()} ${fault}`));
      }
      const save = () => page.getByRole("button", { name: "Save", exact: true }).click();
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 800 });

      await open(`product/rows/${rows.nut.id}`);
      await Product.query.where({ id: rows.nut.id }).update({ name: "Theirs" });
      await save();
      await page.getByText("Someone else changed").waitFor();
      await check();
      await page.getByLabel("Name").fill(" ");
      await save();
      await page.getByText("Correct the marked fields").waitFor();
      await check();
      await page.getByLabel("Name").fill("Mine");
      await save();
      await notice();
      await open("order/?f.status=new");
      await page.getByText("Filters", { exact: true }).click();
      await page.getByRole("combobox", { name: "Customer" }).click();
      await page.getByRole("listbox").waitFor();
      await check();
      const deletion = `customer/rows/${rows.ann.id}/delete`;
      for (
        const path of [
          "",
          "_/history",
          "tag/",
          "sample/add",
          `order/rows/${rows.order.id}`,
          deletion,
        ]
      ) {
        await open(path);
        await check();
      }
      assert.deepEqual(found, []);
    });
  }
});
