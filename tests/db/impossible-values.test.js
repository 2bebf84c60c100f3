import assert from "node:assert/strict";
import { it } from "node:test";
import { field, model } from "@crax/db";
import { eachEngine } from "./each-engine.js";

const uuid = (digit) => `${digit.repeat(8)}-0000-0000-0000-000000000000`;
const at = (text) => new Date(text);

/** For each field: two values, then some that no row can hold below, between and above them. */
const cases = {
  text: [field.text(), ["b", "c"], ["\0", "a\0z"], ["b\0", "b\ud800"], ["c\0", "\udfff"]],
  integer: [field.integer(), [1, 2], [-1e30, -Infinity], [], [2 ** 40, 1e30, Infinity]],
  bigint: [field.bigint(), [1n, 2n], [-(2n ** 70n)], [], [2n ** 63n]],
  float: [field.float(), [1, 2], [-Infinity], [], [1e300, Infinity]],
  money: [field.decimal(4, 2), ["-0.01", "0.00"], ["-100", "-0.011"], ["-0.001"], ["0.001", "999"]],
  wide: [field.decimal(20, 0), ["1", "2"], [`-${"9".repeat(400)}`], ["1.5"], ["9".repeat(400)]],
  day: [field.date(), ["2023-02-28", "2023-03-01"], ["0027-01-03", "0000-01-01"], ["2023-02-30"], [
    "9999-99-99",
  ]],
  moment: [field.datetime(), [at("2020"), at("2021")], [at("0027-01-03"), at(-8e15)], [], [
    at(8e15),
  ]],
  clock: [field.time(), ["09:59:59", "10:00:00"], [], ["09:60", "09:59:59.0000001"], ["25:00"]],
  token: [field.uuid(), [uuid("1"), uuid("2")], ["", "0\0"], ["1z"], ["nope"]],
};

const Pair = model(
  "Pair",
  Object.fromEntries(Object.entries(cases).map(([name, [each]]) => [name, each.nullable()])),
);

eachEngine("values that no row can hold", [Pair], () => {
  it("fall between the values of rows", async () => {
    const row = (at) =>
      Object.fromEntries(Object.entries(cases).map(([name, [, held]]) => [name, held[at]]));
    await Pair.query.bulkInsert([row(0), row(1), {}]);
    for (const [name, [, , ...places]] of Object.entries(cases)) {
      for (const [less, values] of places.entries()) {
        for (const value of values) {
          const expected = { "<": less, "<=": less, ">": 2 - less, ">=": 2 - less, "=": 0 };
          for (const [operator, count] of Object.entries(expected)) {
            const what = `${name} ${operator} ${value}`;
            assert.equal(await Pair.query.where(name, operator, value).count(), count, what);
          }
          const built = (operator) =>
            Pair.table.select(["id"]).where(name, operator, value).execute();
          assert.equal((await built("<")).length, less);
          assert.equal((await built("!=")).length, 2);
        }
      }
    }
  });

  it("are in no text", async () => {
    for (const operator of ["contains", "icontains", "startsWith", "endsWith"]) {
      for (const text of ["\0", "b\0", "\ud800"]) {
        assert.equal(await Pair.query.where("text", operator, text).count(), 0);
      }
    }
  });
});
