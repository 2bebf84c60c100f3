import assert from "node:assert/strict";
import { it } from "node:test";
import { adminModel } from "@crax/admin";
import { Customer, History, onEachEngine, Order, OrderLine, staff, Tag, visitor } from "./shop.js";

const EVERYTHING = ["customer", "order", "order_line", "product"]
  .flatMap((name) => ["view", "add", "change", "delete"].map((verb) => `${name}.${verb}`)).join(
    " ",
  );

onEachEngine("permissions", ({ rows }) => {
  const northern = visitor(staff(EVERYTHING, { region: "north" }));

  it("hides the rows outside the hook from lists, look-ups, filters, pages and history", async () => {
    const { bob, foreign } = rows;
    await visitor().save(`order/rows/${foreign.id}`, { status: "paid" });
    await visitor().save(`customer/rows/${bob.id}`, { born: "2000-01-01" });
    const lists = ["", "_/history", "order/", "order/add", `order/?f.customer_id=${bob.id}`];
    for (const path of [...lists, "customer/?q=example", "order/lookup?field=customer_id&q=o"]) {
      const { status, html } = await northern.open(path);
      assert.deepEqual([status, /Bob|Southern/.test(html)], [200, false], path);
    }
    for (const below of ["", "/delete", "/history", "/file?field=note"]) {
      assert.equal((await northern.open(`order/rows/${foreign.id}${below}`)).status, 404);
    }
    assert.match((await visitor().open("_/history")).text, /Bob.*Born — 2000-01-01/);
  });

  it("hides the history of an earlier row that had the same key", async () => {
    const { bob } = rows;
    await visitor().save(`customer/rows/${bob.id}`, { name: "Robert" });
    await visitor().save(`customer/rows/${bob.id}/delete`);
    await Customer.query.insert({ id: bob.id, name: "Nora", email: "n" });
    for (const path of ["_/history", `customer/rows/${bob.id}/history`]) {
      const { status, text } = await northern.open(path);
      assert.deepEqual([status, /Robert/.test(text)], [200, false], path);
    }
  });

  it("writes to no row outside the hook, and moves none out of it", async () => {
    const { ann, bob, order, foreign } = rows;
    const before = [await Order.query.all(), await Customer.query.all()];
    const statuses = [
      await northern.post(`order/rows/${foreign.id}`, { note: "x" }),
      await northern.post(`order/rows/${foreign.id}/delete`),
      await northern.post("order/actions", { action: "ship", row: foreign.id }),
      await northern.fill(`order/rows/${order.id}`, { customer_id: bob.id }),
      await northern.fill(`customer/rows/${ann.id}`, { region: "south" }),
      await northern.fill("customer/add", { name: "C", email: "c", region: "south" }),
    ].map(({ status }) => status);
    assert.deepEqual(statuses, [404, 404, 422, 422, 422, 422]);
    assert.deepEqual([await Order.query.all(), await Customer.query.all()], before);
    await northern.post("order/actions", { action: "ship", all: 1, confirmed: 1 });
    assert.deepEqual(await Order.query.orderBy("id").pluck("status"), ["shipped", "new"]);
  });

  it("lets no action move a row out of the hook", async () => {
    const entry = adminModel(Customer, {
      rows: (query) => query.where({ region: "north" }),
      actions: { move: { label: "Move", run: ({ query }) => query.update({ region: "south" }) } },
    });
    const { post } = visitor(staff("customer.change"), { models: [entry] });
    assert.equal(
      (await post("customer/actions", { action: "move", row: rows.ann.id })).status,
      422,
    );
    assert.deepEqual(await Customer.query.get(rows.ann.id), rows.ann);
  });

  it("keeps from the history the links to a model that the user may not view", async () => {
    const address = `product/rows/${rows.nut.id}`;
    await visitor().save(address, { tags: (await Tag.query.insert({ name: "steel" })).id });
    const history = await visitor(staff("product.view")).open(`${address}/history`);
    assert.deepEqual(history.rows, ["Tags Not shown Not shown"]);
  });

  it("reaches no other parent's row through an inline", async () => {
    const { order, foreign, nut } = rows;
    const key = `${order.id},${nut.id}`;
    const forged = { "_rows:order_line": key, [`order_line:${key}:quantity`]: "9" };
    assert.equal((await visitor().fill(`order/rows/${foreign.id}`, forged)).status, 409);
    assert.deepEqual(await OrderLine.query.pluck("quantity"), [3]);
  });

  it("shows no name, look-up or inline of a model that the user may not view", async () => {
    const { open, save } = visitor(staff("order.change"));
    const address = `order/rows/${rows.order.id}`;
    for (const path of ["order/", address]) {
      assert.doesNotMatch((await open(path)).text, /Ann|Nut|Order lines/);
    }
    assert.deepEqual((await open("order/?q=Ann")).rows, []);
    assert.equal((await open("order/lookup?field=customer_id")).status, 403);
    await save(address, { "_rows:order_line": "+0", "order_line:+0:product_id": rows.bolt.id });
    assert.equal(await OrderLine.query.count(), 1);
  });

  it("lets a cascade take only what the user may delete", async () => {
    const { open } = visitor(staff("customer.delete order.delete"));
    const question = await open(`customer/rows/${rows.ann.id}/delete`);
    assert.match(question.text, /Order lines that you may not delete/);
    assert.equal((await question.submit()).status, 409);
    assert.equal(await Customer.query.count(), 2);
  });

  it("asks the guard on the form, in actions and in cascades", async () => {
    const { open, post } = visitor();
    const { order, ann } = rows;
    const form = await open(`order/rows/${order.id}`);
    await Order.query.where({ id: order.id }).update({ status: "shipped" });
    const frozen = await open(`order/rows/${order.id}`);
    assert.deepEqual([...frozen.inputs.keys()].filter((name) => !name.startsWith("_")), []);
    for (
      const { status, text } of [
        await form.submit({ note: "Late" }),
        await post("order/actions", { action: "ship", row: order.id }),
        await post(`customer/rows/${ann.id}/delete`),
      ]
    ) assert.deepEqual([status >= 400, /It has been shipped/.test(text)], [true, true]);
    assert.equal(await History.query.count(), 0);
  });

  it("never shows, searches, filters or sorts by a secret", async () => {
    const { open } = visitor();
    const address = `customer/rows/${rows.ann.id}`;
    for (
      const path of [
        "customer/",
        address,
        `${address}/delete`,
        `${address}/file?field=password_hash`,
      ]
    ) {
      assert.doesNotMatch((await open(path)).html, /s3cr3t/);
    }
    assert.deepEqual((await open("customer/?q=s3cr3t")).rows, []);
    assert.equal((await open("customer/?from.password_hash=s")).status, 400);
    assert.deepEqual(
      (await open("customer/?o=password_hash")).rows,
      (await open("customer/")).rows,
    );
  });
});
