import assert from "node:assert/strict";
import { test } from "node:test";
import {
  acceptedTypes,
  accepts,
  getContentLength,
  getContentType,
  getCookies,
  getReferrer,
  getRequestDate,
  preferredType,
} from "@crax/context";
import { seededRandom } from "../support/random.js";

const sent = (headers) => new Request("http://localhost/a/b", { headers });

test("Accept is read by quality, with wildcards and exclusions", () => {
  const request = sent({ accept: "text/*;q=0.5, application/json, text/csv;q=0" });
  assert.deepEqual(acceptedTypes(request), ["application/json", "text/*"]);
  assert.deepEqual(
    ["text/html", "TEXT/HTML", "text/csv", "image/png"].map((type) => accepts(request, type)),
    [true, true, false, false],
  );
  assert.equal(preferredType(request, ["text/html", "application/json"]), "application/json");
  assert.equal(preferredType(request, []), undefined);
  assert.deepEqual(acceptedTypes(sent()), ["*/*"]);
  assert.throws(() => accepts(request, "html"), /not a media type/);
});

test("Content-Type and Content-Length", () => {
  assert.deepEqual(getContentType(sent({ "content-type": 'Text/HTML; Charset="utf-8"' })), {
    type: "text/html",
    parameters: { charset: "utf-8" },
  });
  assert.equal(getContentType(sent({ "content-type": "html" })), undefined);
  assert.equal(getContentType(sent()), undefined);
  const lengths = ["0", "12", "-1", "1e3", "1, 1", "9".repeat(20)].map((text) =>
    getContentLength(sent({ "content-length": text }))
  );
  assert.deepEqual(lengths, [0, 12, undefined, undefined, undefined, undefined]);
});

test("dates in the three HTTP forms, and never a nearby one", () => {
  const forms = [
    "Mon, 06 Nov 2023 08:49:37 GMT",
    "Mon, 6 Nov 2023 08:49:37",
    "Monday, 06-Nov-23 08:49:37 GMT",
    "Mon Nov  6 08:49:37 2023",
  ];
  for (const date of forms) {
    assert.equal(getRequestDate(sent({ date })).toJSON(), "2023-11-06T08:49:37.000Z");
  }
  const wrong = [
    "",
    "1",
    "2023-11-06",
    "Mon, 30 Feb 2026 00:00:00 GMT",
    "Mon, 06 Nov 2023 24:00:00 GMT",
    "Mon, 06 Nov 2023 08:49:37 EST",
  ];
  for (const date of wrong) assert.equal(getRequestDate(sent({ date })), undefined, date);
});

test("any date that JavaScript writes is read back", () => {
  const random = seededRandom(2);
  for (let run = 0; run < 500; run++) {
    const date = new Date(random.integer(0, 2 ** 32) * 1000);
    assert.deepEqual(getRequestDate(sent({ date: date.toUTCString() })), date);
  }
});

test("the referrer is a web URL or nothing", () => {
  assert.equal(getReferrer(sent({ referer: "../c?d" })).href, "http://localhost/c?d");
  for (const referer of ["", "http://[", "javascript:void(0)"]) {
    assert.equal(getReferrer(sent({ referer })), undefined);
  }
});

test("cookies are decoded, and odd ones do no harm", () => {
  const cookies = getCookies(sent({ cookie: "a=caf%C3%A9; a=2; b=50%; flag; __proto__=x" }));
  assert.deepEqual(Object.entries(cookies), [["a", "café"], ["b", "50%"], ["__proto__", "x"]]);
  assert.equal(getCookies(sent()).constructor, undefined);
});
