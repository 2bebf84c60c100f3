import assert from "node:assert/strict";
import { test } from "node:test";
import { Group, job, permissionsOf, StoredJob, User } from "@crax/crax";
import { AdminHistory } from "../../app/admin/history.ts";
import { AccessKey, Book, Diary, openSite, Shelf, staffWith } from "./site.js";

const ANY_STAFF = null;
const MODELS = {
  book: Book,
  shelf: Shelf,
  diary: Diary,
  access_key: AccessKey,
  crax_user: User,
  crax_group: Group,
  crax_job: StoredJob,
};

/** Each route of a model, with the permissions that open it alone. */
function routesOf(name, key) {
  const isReadOnly = name === "crax_job";
  const of = (...verbs) => verbs.map((verb) => `${name}.${verb}`);
  const writing = (...verbs) => isReadOnly ? [] : of(...verbs);
  const viewing = of("view", "change");
  const row = `rows/${key}`;
  return [
    ["GET", "", viewing],
    ["GET", "export", viewing],
    ["GET", "import", writing("add", "change")],
    ["POST", "import", writing("add", "change")],
    ["GET", row, viewing],
    ["GET", `${row}/history`, viewing],
    ["GET", "add", writing("add")],
    ["POST", "add", writing("add")],
    ["POST", row, writing("change")],
    ["GET", `${row}/delete`, writing("delete")],
    ["POST", "actions", [], { action: "delete", all: "1", confirmed: "1" }],
    ...name !== "book" ? [] : [
      ["GET", `${row}/file?field=cover`, viewing],
      ["GET", "lookup?field=shelf_id&q=", []],
      ["POST", "actions", [], { action: "bind", all: "1" }],
    ],
    ...isReadOnly ? [["POST", "actions", of("change"), { action: "retry", all: "1" }]] : [],
    ["POST", `${row}/delete`, writing("delete")],
  ].map(([method, path, ...rest]) => [method, `${name}/${path}`, ...rest]);
}

const chore = job("chore", {}, () => {});

/** A row of each model that nothing refers to, and that any member of staff may reach. */
async function freshRows(owner, user_id) {
  await chore.enqueue();
  const name = `row of ${owner}`;
  return {
    book: await Book.query.insert({ title: name, cover: new Uint8Array([1]) }),
    shelf: await Shelf.query.insert({ name }),
    diary: await Diary.query.insert({ title: name, owner }),
    access_key: await AccessKey.query.insert({ user_id }),
    crax_user: await User.query.insert({ username: name }),
    crax_group: await Group.query.insert({ name }),
    crax_job: await StoredJob.query.first(),
  };
}

const everything = () =>
  Promise.all([...Object.values(MODELS), AdminHistory].map((model) => model.query.all()));

test("every route opens to exactly those who have its permission", async () => {
  const client = await openSite();
  try {
    const { names } = await permissionsOf({ is_active: true, is_superuser: true });
    assert.equal(names.length, Object.keys(MODELS).length * 4 + 1);
    const keeper = await User.query.insert({ username: "keeper" });
    const retired = await staffWith(client, names, { is_superuser: true });
    await User.query.where({ id: retired.user.id }).update({ is_active: false });
    const visitors = [
      ["anonymous", client.visitor()],
      ["retired", retired],
      ["plain", await staffWith(client, names, { is_staff: false })],
      ["staff", await staffWith(client, [])],
    ];
    for (const name of names) visitors.push([name, await staffWith(client, [name])]);

    const wrong = [];
    for (const [who, visitor] of visitors) {
      const rows = await freshRows(visitor.user?.username ?? who, keeper.id);
      const routes = [
        ["GET", "", ANY_STAFF],
        ["GET", "_/history", ANY_STAFF],
        ["GET", "crax_queues/", ["crax_job.view"]],
        ["POST", "crax_queues/", ["crax_job.view"]],
        ...Object.entries(rows).flatMap(([name, { id }]) => routesOf(name, id)),
      ];
      const isAnonymous = who === "anonymous" || who === "retired";
      const opens = (needed) => !isAnonymous && who !== "plain" && (needed?.includes(who) ?? true);
      const visit = async ([method, path, needed, form = {}]) => {
        const response = await visitor.request(`/admin/${path}`, {
          method,
          ...method === "POST" && { form },
        });
        const [text, { status }] = [await response.text(), response];
        const toLogin = response.headers.get("location")?.startsWith("/admin/_/login?next=");
        const isRight = opens(needed)
          ? [200, 303, 409, 422].includes(status) && !toLogin
          : (isAnonymous ? toLogin : status === 403) && !text.includes("row of");
        if (!isRight) wrong.push(`${who}: ${method} ${path} gave ${status}`);
      };
      const before = await everything();
      for (const route of routes) if (!opens(route[2])) await visit(route);
      assert.deepEqual(await everything(), before, `${who} changed something`);
      for (const route of routes) if (opens(route[2])) await visit(route);
    }
    assert.deepEqual(wrong, []);
  } finally {
    await client.close();
  }
});
