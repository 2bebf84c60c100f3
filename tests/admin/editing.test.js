import assert from "node:assert/strict";
import { it } from "node:test";
import { adminModel } from "@crax/admin";
import { createTables, field, model } from "@crax/db";
import { HttpError } from "@crax/responses";
import {
  Customer,
  History,
  onEachEngine,
  Order,
  OrderLine,
  Product,
  ProductTag,
  ROOT,
  Sample,
  Tag,
  visitor,
} from "./shop.js";

onEachEngine("editing", ({ rows }) => {
  const { open, post, fill, save } = visitor();
  const lastChanges = async () => (await History.query.last()).changes.fields;

  it("stores every type, and changes nothing when the form is saved as it came", async () => {
    const uuid = "0b0e7a4e-3c1d-4f6a-9b55-0123456789ab";
    const address = await save("sample/add", {
      code: "../a b,ü",
      body: "\r\none\r\ntwo",
      count: "9007199254740993",
      ratio: "0.1",
      flag: "false",
      at: "2026-01-02T03:04:05.678",
      opens: "09:30",
      uuid,
      data: '{"a": [1, null]}',
      picture: new File([new Uint8Array([0, 255])], "p.bin"),
      owner_id: rows.ann.id,
      _then: "stay",
    });
    const expected = {
      code: "../a b,ü",
      body: "\none\ntwo",
      count: 9007199254740993n,
      ratio: 0.1,
      flag: false,
      at: new Date("2026-01-02T03:04:05.678Z"),
      opens: "09:30:00",
      uuid,
      data: { a: [1, null] },
      picture: new Uint8Array([0, 255]),
      owner_id: rows.ann.id,
    };
    assert.deepEqual({ ...await Sample.query.first() }, expected);
    await save(address);
    assert.deepEqual({ ...await Sample.query.first() }, expected);
    assert.equal(await History.query.count(), 1);
    const file = await open(`${address}/file?field=picture`);
    assert.match(file.headers.get("content-disposition"), /^attachment/);

    const blanks = Object.keys(expected).slice(1).filter((name) => name !== "picture");
    await save(address, {
      ...Object.fromEntries(blanks.map((n) => [n, ""])),
      "_clear:picture": "on",
    });
    assert.deepEqual(Object.values(await Sample.query.first()).filter((v) => v !== null), [
      expected.code,
    ]);
    assert.equal((await open(`${address}/history`)).status, 200);
  });

  it("leaves alone a stored value that the form could not make", async () => {
    await Customer.query.where({ id: rows.ann.id }).update({ name: " " });
    await save(`customer/rows/${rows.ann.id}`, { is_active: [] });
    assert.deepEqual(await lastChanges(), { is_active: { old: true, new: false } });
    await Sample.query.insert({ code: "", body: "" });
    await save("sample/rows/~", { ratio: "2" });
    assert.equal((await Sample.query.first()).body, "");
  });

  it("shows errors in place and keeps what was typed", async () => {
    const invalid = await fill("customer/add", { name: " ", email: "x", born: "2026-02-30" });
    assert.equal(invalid.status, 422);
    assert.match(invalid.text, /Name \* This field is required.*Born Enter a date/);
    const taken = await invalid.submit({ name: "Cy", born: "", email: rows.ann.email });
    assert.match(taken.text, /Email \* This .*taken/);
    assert.equal(taken.inputs.get("name"), "Cy");
    const broken = await fill("sample/add", { code: "x", data: "{", owner_id: rows.ann.id });
    assert.deepEqual([broken.status, broken.inputs.get("data")], [422, "{"]);
    assert.equal(broken.inputs.get("owner_id"), `${rows.ann.id}`);
    assert.equal(await History.query.count(), 0);
  });

  it("takes no read-only field, key or secret from a form", async () => {
    await save(`product/rows/${rows.nut.id}`, { stock: "9", id: "999", name: "Wing nut" });
    assert.deepEqual(await Product.query.get(rows.nut.id), { ...rows.nut, name: "Wing nut" });
    await save(`customer/rows/${rows.ann.id}`, { password_hash: "mine" });
    assert.equal((await Customer.query.get(rows.ann.id)).password_hash, "s3cr3t");
  });

  it("hands an extra input to the hook, and records only that the secret changed", async () => {
    await save(`customer/rows/${rows.ann.id}`, { new_password: "hunter2" });
    assert.equal((await Customer.query.get(rows.ann.id)).password_hash, "#hunter2");
    assert.deepEqual(await lastChanges(), { password_hash: { secret: true } });
  });

  it("edits a many-to-many, also by searching without a script", async () => {
    await Tag.query.bulkInsert(Array.from({ length: 30 }, (_, at) => ({ name: `t${at}x` })));
    const ids = await Tag.query.pluck("id");
    const address = `product/rows/${rows.nut.id}`;
    const form = await open(address);
    assert.doesNotMatch(form.text, /t29x/);
    const searched = await form.submit({ "name": "Typed", "_q:tags": "29", "_find": "tags" });
    assert.deepEqual([searched.status, searched.inputs.get("name")], [200, "Typed"]);
    assert.match(searched.text, /t29x/);
    assert.equal((await searched.submit({ tags: [ids[0], ids[29]] })).status, 303);
    await save(address, { tags: [ids[29], ids[1]] });
    assert.deepEqual(await ProductTag.query.pluck("tag_id"), [ids[1], ids[29]]);
    assert.match((await open(`${address}/history`)).text, /Removed t0x Added t1x/);
    assert.equal((await fill(address, { tags: 2 ** 30 })).status, 422);
  });

  it("offers a many-to-many field with no options", async () => {
    const Post = model("Post", { title: field.string(20), tags: field.manyToMany(Tag) });
    await createTables([Post]);
    const { save, open } = visitor(ROOT, { models: [Post, Tag] });
    const tag = await Tag.query.insert({ name: "news" });
    await save("post/add", { title: "Hello", tags: tag.id });
    assert.deepEqual(await Post.links.tags.keys((await Post.query.first()).id), [tag.id]);
    assert.equal((await open(`post/?f.tags=${tag.id}`)).rows.length, 1);
    assert.match((await open(`tag/rows/${tag.id}/delete`)).text, /1 link in post tags/);
  });

  it("edits a set of boxes that the project stores", async () => {
    let stored = ["a", "kept"];
    const marks = {
      label: "Marks",
      choices: () => ["a", "b"].map((value) => ({ value, label: value, group: "Letters" })),
      load: () => stored,
      save: (_, { added, removed }) =>
        stored = [...stored.filter((value) => !removed.includes(value)), ...added],
    };
    const { save, fill } = visitor(ROOT, { models: [adminModel(Product, { sets: { marks } })] });
    await save(`product/rows/${rows.nut.id}`, { marks: "b" });
    assert.deepEqual(stored, ["kept", "b"]);
    assert.deepEqual(await lastChanges(), { marks: { added: ["b"], removed: ["a"] } });
    assert.equal((await fill(`product/rows/${rows.nut.id}`, { marks: "c" })).status, 422);
  });

  it("adds, changes and deletes inline rows with their parent, all or nothing", async () => {
    const { order, nut, bolt } = rows;
    const address = `order/rows/${order.id}`;
    const line = `order_line:${order.id},${nut.id}:`;
    const changes = { note: "Rush", [`${line}quantity`]: "5" };
    const twice = await fill(address, { ...changes, "order_line:+0:product_id": nut.id });
    assert.equal(twice.status, 422);
    assert.deepEqual(await Order.query.get(order.id), order);
    assert.equal(await History.query.count(), 0);
    assert.equal((await twice.submit({ "order_line:+0:product_id": bolt.id })).status, 303);
    assert.deepEqual(await OrderLine.query.pluck("quantity"), [5, 1]);
    await save(address, { [`_delete:${line}`]: "on" });
    assert.deepEqual(await OrderLine.query.pluck("product_id"), [bolt.id]);
  });

  it("adds a parent with several new children", async () => {
    const first = { "customer_id": rows.bob.id, "order_line:+0:product_id": rows.nut.id };
    const longer = await fill("order/add", { ...first, _more: "order_line" });
    assert.equal((await longer.submit({ "order_line:+1:product_id": rows.bolt.id })).status, 303);
    const { id } = await Order.query.last();
    assert.equal(await OrderLine.query.where({ order_id: id }).count(), 2);
  });

  it("overwrites nothing that changed meanwhile, shows both versions and keeps the typing", async () => {
    const form = await open(`product/rows/${rows.nut.id}`);
    await Product.query.where({ id: rows.nut.id }).update({ name: "Theirs", price: "9.00" });
    const conflict = await form.submit({ name: "Mine", description: "Typed" });
    assert.equal(conflict.status, 409);
    assert.deepEqual(conflict.rows, ["Name Theirs Mine", "Price 9.00 0.25 not changed by you"]);
    assert.equal((await Product.query.get(rows.nut.id)).name, "Theirs");
    assert.equal((await conflict.submit()).status, 303);
    const { name, price, description } = await Product.query.get(rows.nut.id);
    assert.deepEqual([name, price, description], ["Mine", "9.00", "Typed"]);
    assert.equal((await post(`product/rows/${rows.nut.id}`, { name: "Blind" })).status, 409);
  });

  it("lets only one of two simultaneous saves through", async () => {
    const form = await open(`product/rows/${rows.nut.id}`);
    const answers = await Promise.all(["One", "Two"].map((name) => form.submit({ name })));
    assert.deepEqual(answers.map(({ status }) => status).sort(), [303, 409]);
  });

  it("sees no conflict in a form that is sent twice", async () => {
    const form = await open(`product/rows/${rows.nut.id}`);
    for (const _ of [1, 2]) assert.equal((await form.submit({ price: "7" })).status, 303);
    assert.equal(await History.query.count(), 1);
  });

  it("notices an inline row that was changed or deleted meanwhile", async () => {
    const form = await open(`order/rows/${rows.order.id}`);
    const typed = { [`order_line:${rows.order.id},${rows.nut.id}:quantity`]: "77" };
    await OrderLine.query.everyRow().update({ quantity: 4 });
    assert.match((await form.submit(typed)).rows[0], /Quantity 4 77/);
    await OrderLine.query.everyRow().delete();
    assert.match((await form.submit(typed)).rows[0], /Deleted Quantity: 77/);
  });

  it("keeps what was typed into a row that was deleted meanwhile", async () => {
    const form = await open(`product/rows/${rows.bolt.id}`);
    await Product.query.where({ id: rows.bolt.id }).delete();
    const { status, text } = await form.submit({ description: "A long story" });
    assert.deepEqual([status, /A long story/.test(text)], [404, true]);
  });

  it("shows what goes with a row, and records all that went", async () => {
    await Sample.query.insert({ code: "s", owner_id: rows.ann.id });
    const question = await open(`customer/rows/${rows.ann.id}/delete`);
    assert.match(question.text, /1 customer Ann 1 order .* 1 order line .*1 sample will stay/);
    assert.equal((await question.submit()).status, 303);
    assert.deepEqual(await History.query.pluck("model"), ["customer", "order", "order_line"]);
    assert.doesNotMatch(JSON.stringify(await History.query.all()), /s3cr3t/);
    assert.equal(await OrderLine.query.count(), 0);
  });

  it("shows what prevents a deletion", async () => {
    const question = await open(`product/rows/${rows.nut.id}/delete`);
    assert.match(question.text, /cannot be deleted.*Order lines still have it as their product/);
    assert.equal((await question.submit()).status, 409);
    assert.equal(await Product.query.count(), 2);
  });

  it("shows a hook's HttpError in the form, and undoes the write", async () => {
    const afterSave = () => Promise.reject(new HttpError(403, { content: "Not today" }));
    const { fill } = visitor(ROOT, { models: [adminModel(Tag, { afterSave })] });
    const { text, inputs } = await fill("tag/add", { name: "x" });
    assert.match(text, /Nothing was saved. Not today/);
    assert.deepEqual([inputs.get("name"), await Tag.query.count()], ["x", 0]);
  });

  it("keeps neither the write nor its history if the hook after it fails", async () => {
    const logged = console.error;
    console.error = () => {};
    const afterSave = () => Promise.reject(new Error("Broken"));
    const { fill } = visitor(ROOT, { models: [adminModel(Tag, { afterSave })] });
    const { status } = await fill("tag/add", { name: "x" }).finally(() => console.error = logged);
    assert.deepEqual([status, await Tag.query.count(), await History.query.count()], [500, 0, 0]);
  });
});
