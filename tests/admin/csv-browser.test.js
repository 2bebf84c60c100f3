import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { admin } from "../../admin/mod.ts";
import { connect, createTables, field, model } from "../../db/mod.ts";
import { serve } from "../../server/mod.ts";
import { browserTest, withPage } from "../support/browser.js";
import { OWNER } from "./csv-site.js";

const Bill = model("Bill", { payee: field.string(40), due: field.date() });

test("a file is imported and a search exported without JavaScript", browserTest, async () => {
  const connection = await connect({ default: "sqlite::memory:" });
  await createTables([Bill]);
  const site = admin({ models: [Bill], user: () => OWNER });
  const server = await serve(site, { hostname: "127.0.0.1", port: 0 });
  try {
    await withPage(async (first) => {
      const context = await first.context().browser().newContext({ javaScriptEnabled: false });
      const page = await context.newPage();
      const list = `http://127.0.0.1:${server.port}/bill/`;
      await page.goto(list);
      await page.getByRole("link", { name: "Import" }).click();
      await page.getByLabel("CSV file").setInputFiles({
        name: "bills.csv",
        mimeType: "text/csv",
        buffer: Buffer.from("Payee;Due\r\nCafé;01/02/2026\r\nGas;03/04/2026\r\n", "latin1"),
      });
      await page.getByRole("button", { name: "Preview" }).click();
      await page.getByLabel("1 February 2026").check();
      await page.getByRole("button", { name: "Preview" }).click();
      await page.getByRole("button", { name: "Import 2 rows" }).click();
      await page.getByText("Imported: 2 added").waitFor();

      await page.goto(`${list}?q=caf`);
      const href = await page.getByRole("link", { name: "Export" }).getAttribute("href");
      const exported = await fetch(new URL(href, list));
      assert.equal(await exported.text(), "id,payee,due\r\n1,Café,2026-02-01\r\n");
    });
  } finally {
    await server.close();
    await connection.close();
  }
});
