import assert from "node:assert/strict";
import { test } from "node:test";
import { Router } from "@crax/routing";
import { BaseView } from "@crax/views";

class Open extends BaseView {
  get() {
    return "open";
  }
}
const viewWith = (members) => Object.assign(class extends Open {}, members);
const statusOf = async (View) =>
  (await new Router({ logError() {} }).route("/", View).fetch(new Request("http://localhost/")))
    .status;

test("a near miss of a guard is refused at registration, with the right spelling", () => {
  for (
    const [guard, names] of Object.entries({
      loginRequired:
        "login_required LOGIN_REQUIRED LoginRequired loginRequried loginRequire requireLogin requires_login loginOnly",
      staffOnly: "staff_only staffonly stafOnly onlyStaff staffRequired staff_member_required",
      superuserOnly: "superuser_only superUserOnly superusersOnly requireSuperuser",
    })
  ) {
    for (const name of names.split(" ")) {
      const message = new RegExp(`"${name}" is no guard; write "static ${guard} = true"`);
      assert.throws(() => new Router().route("/", viewWith({ [name]: true })), message);
      assert.throws(
        () => new Router().mount("/", class extends viewWith({ [name]: true }) {}),
        message,
      );
    }
  }
});

test("a near miss as a getter, a method or a field never leaves the view open", async () => {
  class Getter extends Open {
    static get login_required() {
      return true;
    }
  }
  class Method extends Open {
    staff_only() {}
  }
  class Field extends Open {
    login_required = true;
  }
  for (const View of [Getter, Method]) {
    assert.throws(() => new Router().route("/", View), /is no guard/);
    await assert.rejects(View.fetch(new Request("http://localhost/")), /is no guard/);
  }
  assert.deepEqual([await statusOf(Field), await statusOf(Field)], [500, 500]);
});

test("other members of a user's own stay allowed", async () => {
  for (
    const name of [
      "pageSize",
      "permissionRequired",
      "loginRequiredMessage",
      "logoutRequired",
      "loginRequest",
      "LOGIN_URL",
      "staffRole",
      "staff",
      "required",
    ]
  ) {
    assert.equal(await statusOf(viewWith({ [name]: true })), 200, name);
  }
  assert.equal(await statusOf(viewWith({ requireLogin() {}, staff_only: false })), 200);
  assert.equal(await statusOf(viewWith({ login_required: true, loginRequired: true })), 401);
});
