import assert from "node:assert/strict";
import { test } from "node:test";
import { deleteCookie, redirect, setCookie, text } from "@crax/responses";
import { runtime } from "../support/runtime.js";

const line = (...args) => setCookie(text(""), ...args).headers.get("set-cookie");

test("cookies default to the whole site and SameSite=Lax, one line each", () => {
  const response = redirect("/");
  setCookie(response, "a", "1");
  assert.equal(setCookie(response, "b", "2", { path: undefined }), response);
  assert.deepEqual(response.headers.getSetCookie(), [
    "a=1; Path=/; SameSite=Lax",
    "b=2; Path=/; SameSite=Lax",
  ]);
});

test("every attribute is written", () => {
  assert.equal(
    line("a", "1", {
      maxAge: 60,
      expires: new Date("2030-01-02T03:04:05Z"),
      path: "/shop",
      domain: "shop.example",
      secure: true,
      httpOnly: true,
      partitioned: true,
      priority: "high",
      sameSite: "none",
    }),
    "a=1; Max-Age=60; Domain=shop.example; Path=/shop; Expires=Wed, 02 Jan 2030 03:04:05 GMT; " +
      "HttpOnly; Secure; Partitioned; Priority=High; SameSite=None",
  );
});

test("any text survives as a value and adds no attribute", () => {
  for (const value of ["é; Secure\r\nX: y", "100%", "%41", '"quoted", a b', ""]) {
    const [pair, ...attributes] = line("a", value).split("; ");
    assert.equal(decodeURIComponent(pair.slice(2)), value);
    assert.deepEqual(attributes, ["Path=/", "SameSite=Lax"]);
  }
});

test("a cookie that a browser would drop or weaken throws", () => {
  for (
    const [args, reason] of [
      [["a", "1", { httponly: true }], /"httponly" is not one of the options/],
      [["a", "1", { secure: "yes" }], /"secure" is not a boolean/],
      [["a", "1", { sameSite: "" }], /"sameSite" is not one of/],
      [["a", "1", { sameSite: "none" }], /needs "secure"/],
      [["a", "1", { partitioned: true }], /needs "secure"/],
      [["a", "1", { maxAge: 1.5 }], /whole number of seconds/],
      [["a", "1", { expires: 60 }], /not a Date/],
      [["a", "1", { expires: new Date(NaN) }], /expires is invalid/],
      [["a", "1", { path: "shop" }], /starts with/],
      [["a", "1", { path: "/; Secure" }], /path is invalid/],
      [["a", "1", { domain: "a b" }], /domain is invalid/],
      [["a;b", "1"], /name is invalid/],
      [["a", undefined], /value is undefined/],
      [["a", "x".repeat(4096)], /4097 bytes/],
      [["__Secure-a", "1"], /needs "secure"/],
      [["__Host-a", "1", { secure: true, path: "/a" }], /no domain/],
    ]
  ) assert.throws(() => line(...args), reason);
  assert.ok(line("a", "x".repeat(4095)));
});

test("deleteCookie expires the cookie at its path and domain", () => {
  const response = deleteCookie(text(""), "a", { path: "/shop", domain: "shop.example" });
  assert.match(
    response.headers.get("set-cookie"),
    /^a=; Max-Age=0; Domain=shop.example; Path=\/shop; Expires=Thu, 01 Jan 1970/,
  );
  assert.match(deleteCookie(text(""), "__Host-a").headers.get("set-cookie"), /; Secure/);
});

test("locked headers are named, with the way out", () => {
  const attempt = () => setCookie(Response.redirect("http://localhost/", 303), "a", "b");
  // Bun locks no headers.
  if (runtime === "bun") assert.match(attempt().headers.get("set-cookie"), /^a=b/);
  else assert.throws(attempt, /headers are locked; use redirect\(\)/);
});
