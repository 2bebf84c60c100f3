import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { endpoint } from "@crax/endpoints";
import axios from "axios";
import qs from "qs";
import { seededRandom } from "../support/random.js";
import { inputLibraries } from "./bound.js";
import { FORM, formData, quietRouter, withServer } from "./support.js";

const ROUNDS = process.env.CRAX_TEST_SLOW ? 150 : 6;

const isGroup = (value) => typeof value === "object" && value !== null && !(value instanceof Date);
const textOf = (value) => value instanceof Date ? value.toISOString() : String(value ?? "");
const toJson = (value) =>
  JSON.stringify(value, (_, item) => typeof item === "bigint" ? `@${item}@` : item)
    .replace(/"@(-?\d+)@"/g, "$1");

/** The pairs that a page or a script would append, with `nameOf` naming each key below the top. */
function pairs(value, nameOf, name) {
  if (!isGroup(value)) return [[name, textOf(value)]];
  return Object.entries(value).flatMap(([key, item]) =>
    pairs(item, nameOf, name ? nameOf(name, key, Array.isArray(value), item) : key)
  );
}

const rails = (name, key, isList) => `${name}[${isList ? "" : key}]`;
const dotted = (name, key, isList, item) => isList && !isGroup(item) ? name : `${name}.${key}`;
const asJson = (value) =>
  Object.entries(value).map(([name, item]) => [
    name,
    isGroup(item) ? new Blob([toJson(item)], { type: "application/json" }) : textOf(item),
  ]);

const send = (url, body, type) =>
  fetch(url, { method: "POST", body, headers: type && { "content-type": type } })
    .then((response) => response.text());
const withQs = (options) => (url, value) => send(url, qs.stringify(value, options), FORM);
const http = axios.create({ proxy: false, validateStatus: null, responseType: "text" });
const dataOf = async (request) => (await request).data;

// What an encoding cannot write is left out of its values: lists of lists where items have no index,
// nulls where it omits them, dots in keys where they separate keys.
const ALL = { matrices: true, nulls: true, oddKeys: true };
const UNINDEXED = { ...ALL, matrices: false };
const clients = {
  "qs indices": [ALL, withQs({ arrayFormat: "indices" })],
  "qs brackets": [UNINDEXED, withQs({ arrayFormat: "brackets" })],
  "qs repeat": [UNINDEXED, withQs({ arrayFormat: "repeat" })],
  "qs dots": [{ ...ALL, oddKeys: false }, withQs({ allowDots: true })],
  "qs comma": [{ commas: true }, withQs({ arrayFormat: "comma" })],
  "qs in a query": [ALL, (url, value) => send(`${url}?${qs.stringify(value)}`), "query"],
  "axios params": [
    { ...ALL, nulls: false },
    (url, params) => dataOf(http.post(url, undefined, { params })),
    "query",
  ],
  "axios URL-encoded": [
    { ...ALL, nulls: false },
    (url, value) => dataOf(http.post(url, value, { headers: { "content-type": FORM } })),
  ],
  "axios multipart": [
    { ...ALL, nulls: false },
    (url, value) => dataOf(http.post(url, axios.toFormData(value, new FormData()))),
  ],
  URLSearchParams: [
    { ...ALL, oddKeys: false },
    (url, value) => send(url, new URLSearchParams(pairs(value, dotted))),
  ],
  FormData: [
    { ...ALL, oddKeys: false },
    (url, value) => send(url, formData(...pairs(value, dotted))),
  ],
  "FormData with JSON parts": [ALL, (url, value) => send(url, formData(...asJson(value)))],
  Rails: [UNINDEXED, (url, value) => send(url, new URLSearchParams(pairs(value, rails)))],
  JSON: [ALL, (url, value) => send(url, toJson(value), "application/json")],
};

/** A schema, and a maker of its values, within what an encoding `can` write. */
function sampler(s, random, can) {
  const letters = [...'a&=+% [.]{"é😀0', ...can.commas ? [] : [","]];
  const text = () => random.list(can.commas ? 1 : 0, 5, () => random.pick(letters)).join("");
  const scalars = [
    [s.string, text],
    [s.number, () => random.integer(-9999, 9999) / 8],
    [s.boolean, () => random.chance(0.5)],
    [s.date, () => new Date(random.integer(0, 2e9) * 1001)],
    [s.bigint, () => 2n ** 62n + BigInt(random.integer(0, 9999))],
    [s.email, () => `n${random.integer(0, 99)}+a@example.com`],
  ];

  function scalar() {
    const [schema, make] = random.pick(scalars);
    if (!can.nulls || schema === s.string || random.chance(0.7)) return [schema, make];
    return [s.nullable(schema), () => random.chance(0.4) ? null : make()];
  }

  function list([item, make], most) {
    // One blank under a bare name is an empty list.
    const makeList = () => {
      const items = random.list(1, random.chance(0.1) ? most : 3, make);
      return items.length === 1 && items[0] === null ? makeList() : items;
    };
    return [s.array(item), makeList];
  }

  function record([schema, make]) {
    const keys = can.oddKeys ? ["a.b", "x@example.com", "é 1", "20"] : ["a", "é 1", "20"];
    const entry = () => [random.pick(keys), make()];
    return [s.record(schema), () => Object.fromEntries(random.list(1, 3, entry))];
  }

  function group(depth, isRow) {
    // Without indexes, a row is known by its first key coming again.
    const members = random.list(1, 3, (index) => [
      `k${index}`,
      isRow && index === 0 && !can.matrices ? random.pick(scalars) : any(depth),
    ]);
    const build = (pick) => Object.fromEntries(members.map(([key, one]) => [key, pick(one)]));
    return [s.object(build(([schema]) => schema)), () => build(([, make]) => make())];
  }

  function any(depth) {
    const kinds = [scalar, () => list(scalar(), 25)];
    if (depth > 0 && !can.commas) {
      kinds.push(() => group(depth - 1), () => record(random.pick(scalars)));
      kinds.push(() => list(group(depth - 1, true), 3));
      if (can.matrices) kinds.push(() => list(list(scalar(), 3), 3));
    }
    return random.pick(kinds)();
  }

  return () => group(2);
}

for (const [library, s] of Object.entries(inputLibraries)) {
  test(`${library}: property: a value survives each client's encoding`, () => {
    let handler;
    return withServer(
      quietRouter().post("/", (request, info) => handler(request, info)),
      async (url) => {
        for (const [client, [can, submit, part = "body"]] of Object.entries(clients)) {
          const sample = sampler(s, seededRandom(client.length * 31 + library.length), can);
          for (let round = 0; round < ROUNDS; round++) {
            const [schema, make] = sample();
            const value = make();
            const lists = Object.keys(value).filter((key) =>
              can.commas && Array.isArray(value[key])
            );
            const separators = { [part]: Object.fromEntries(lists.map((key) => [key, ","])) };
            let given;
            handler = endpoint(
              { [part]: schema, separators },
              (input) => void (given = input[part]),
            );
            const answer = await submit(`${url}/`, value);
            assert.deepEqual(
              given,
              value,
              `${client}: ${toJson(value)} gave ${answer || toJson(given)}`,
            );
          }
        }
      },
    );
  });
}
