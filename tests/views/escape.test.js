import assert from "node:assert/strict";
import { test } from "node:test";
import { escapeHtml } from "../../views/templates/escape.ts";
import { seededRandom } from "../support/random.js";

const ENTITIES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

test("every special character is escaped, at any distance from the last", () => {
  const random = seededRandom(7);
  const piece = () =>
    random.pick(["a", " ", "é", "😀", "\0"]).repeat(random.integer(0, 20)) +
    random.pick([...Object.keys(ENTITIES), "", "=", "?"]);
  for (let round = 0; round < 3000; round++) {
    const text = random.list(0, 6, piece).join("");
    assert.equal(escapeHtml(text), [...text].map((each) => ENTITIES[each] ?? each).join(""));
  }
});
