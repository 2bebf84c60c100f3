import assert from "node:assert/strict";
import { it } from "node:test";
import { adminModel } from "@crax/admin";
import {
  Customer,
  History,
  onEachEngine,
  Order,
  ProductTag,
  ROOT,
  Tag,
  Visit,
  visitor,
} from "./shop.js";

onEachEngine("lists", ({ rows, queries }) => {
  const { open, post } = visitor();
  const found = async (path) => (await open(path)).rows.length;

  it("shows related names, links, computed columns and text as text", async () => {
    await Order.query.where({ id: rows.order.id }).update({ note: "<script>x</script>" });
    const orders = await open("order/");
    assert.match(orders.rows[0], /Bob new .* Southern/);
    assert.doesNotMatch(orders.html, /<script>x/);
    const tag = await Tag.query.insert({ name: "steel" });
    await ProductTag.query.insert({ product_id: rows.nut.id, tag_id: tag.id });
    assert.deepEqual((await open(`product/?f.tags=${tag.id}`)).rows, ["Nut 0.25 0 steel Yes"]);
  });

  it("searches for every word, in own and related fields, with wildcards as text", async () => {
    assert.equal(await found("order/?q=bOB+south"), 1);
    assert.equal(await found("order/?q=ann+south"), 0);
    assert.equal(await found(`order/?q=${rows.order.id}`), 1);
    for (const q of ["%25", "_", "%00", "'", "99999999999999999999"]) {
      const { status, rows } = await open(`order/?q=${q}`);
      assert.deepEqual([status, rows], [200, []], q);
    }
  });

  it("filters by choice, flag, relation, null and range, and finds nothing for nonsense", async () => {
    assert.equal(await found("customer/?f.region=south&f.is_active=true"), 1);
    assert.equal(await found(`order/?f.customer_id=${rows.ann.id}&f.note=~null`), 1);
    assert.equal(await found("product/?from.price=1&to.price=1.50"), 1);
    for (const filter of ["f.status=x", "f.customer_id=x", "from.placed=2026-02-30", "f.id=1e99"]) {
      const { status, text } = await open(`order/?${filter}`);
      assert.deepEqual([status, /No orders found/.test(text)], [200, true], filter);
    }
    assert.equal((await open("order/?f.nothing=1")).status, 400);
  });

  it("takes a range of days in the admin's time zone, its last day included", async () => {
    await Order.query.everyRow().update({ placed: new Date("2025-03-10T03:59:00Z") });
    const { open } = visitor(ROOT, { timeZone: "America/New_York" });
    assert.match(
      (await open("order/?from.placed=2025-03-09&to.placed=2025-03-09")).rows[1],
      /23:59/,
    );
    assert.deepEqual((await open("order/?from.placed=2025-03-10")).rows, []);
  });

  it("pages through ties and nulls in both directions, showing each row once", async () => {
    await Customer.query.bulkInsert(Array.from({ length: 7 }, (_, at) => ({
      name: `C${at}`,
      email: `${at}@example.com`,
      is_active: at % 2 === 0,
      born: at % 3 ? `2000-01-0${at % 3}` : null,
    })));
    const { open } = visitor(ROOT, {
      models: [adminModel(Customer, { list: ["name"], pageSize: 4 })],
    });
    async function walk(path, label) {
      const page = await open(path);
      return [page.rows, ...page.link(label) ? await walk(page.link(label), label) : []];
    }
    for (const order of ["born", "-born", "-is_active", "region"]) {
      const expected = await Customer.query.orderBy(order, order[0] === "-" ? "-id" : "id")
        .pluck("name");
      assert.deepEqual((await walk(`customer/?o=${order}`, "Next")).flat(), expected);
      const backward = await walk(`customer/?o=${order}&last=1`, "Previous");
      assert.deepEqual(backward.reverse().flat(), expected);
    }
  });

  it("sorts texts and related names alphabetically, and survives a stale cursor", async () => {
    const { id } = await Customer.query.insert({ name: "aaron", email: "a" });
    await Order.query.insert({ customer_id: id });
    const names = async (path) => (await open(path)).rows.map((row) => row.split(" ")[1]);
    assert.deepEqual(await names("customer/?o=name&cursor=x"), ["aaron", "Ann", "Bob"]);
    assert.deepEqual(await names("order/?o=-customer_id&last=1"), ["Bob", "Ann", "aaron"]);
  });

  it("returns to the filtered list after a save", async () => {
    const row = (await open("customer/?f.region=south&o=name")).link("Bob");
    assert.equal(await visitor().save(row), "/admin/customer/?f.region=south&o=name");
  });

  it("lists a model without a key, and offers no writes", async () => {
    await Visit.query.bulkInsert(Array.from({ length: 51 }, () => ({ page: "home" })));
    const first = await open("visit/");
    assert.equal(await found(first.link("Next")), 1);
    assert.equal((await open("visit/add")).status, 403);
    assert.equal((await post("visit/actions", { action: "delete", all: 1 })).status, 403);
  });

  it("asks as many queries for many rows as for few, and never counts them all", async () => {
    const add = (length) =>
      Order.query.bulkInsert(Array.from({ length }, () => ({ customer_id: rows.ann.id })));
    async function cost() {
      queries.length = 0;
      const { text } = await open("order/");
      return { count: queries.length, text };
    }
    await add(60);
    const few = await cost();
    await add(1000);
    const many = await cost();
    assert.equal(many.count, few.count);
    assert.match(few.text, /62 orders/);
    assert.match(many.text, /1,000\+ orders/);
    assert.match(queries.find((sql) => /count\(/.test(sql)), /limit/);
  });

  it("runs an action on the ticked rows, and records what it changed", async () => {
    const done = await post("order/actions?o=status", { action: "ship", row: rows.order.id });
    assert.equal(done.headers.get("location"), "/admin/order/?o=status");
    assert.deepEqual(await Order.query.orderBy("id").pluck("status"), ["shipped", "new"]);
    const { action, changes } = await History.query.first();
    assert.deepEqual([action, changes.fields], ["ship", {
      status: { old: "new", new: "shipped" },
    }]);
    assert.match((await post("order/actions", { action: "ship" })).text, /Tick at least one/);
  });

  it("asks before acting on a whole filter, and again if it has grown", async () => {
    const question = await post("order/actions?q=ann", { action: "delete", all: 1 });
    assert.match(question.text, /Delete 1 order\?.*1 order line/);
    await Order.query.insert({ customer_id: rows.ann.id });
    const again = await question.submit();
    assert.match(again.text, /Delete 2 orders\?.*has changed/);
    assert.equal((await again.submit()).status, 303);
    assert.deepEqual(await Order.query.pluck("note"), ["Southern"]);
  });

  it("refuses more rows than its limit", async () => {
    const { post } = visitor(ROOT, { bulkLimit: 1 });
    const refused = await post("order/actions", { action: "ship", all: 1, confirmed: 1 });
    assert.match(refused.text, /at most 1 rows/);
    assert.equal(await Order.query.where({ status: "shipped" }).count(), 0);
  });
});
