import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ventoEngine } from "@crax/views";
import { inFolder } from "./fixtures.js";

/** Checks what each expression prints. Runtimes differ in the spaces of a time. */
const prints = (options, data, cases) =>
  inFolder({}, async (directories) => {
    const engine = ventoEngine({ directories, debug: true, ...options });
    for (const [expression, expected] of Object.entries(cases)) {
      writeFileSync(join(directories, "page.vto"), `{{ ${expression} }}`);
      assert.equal(
        (await engine.render("page.vto", data)).replace(/\s/g, " "),
        expected,
        expression,
      );
    }
  });

const at = new Date("2026-01-01T02:30:00Z");

test(
  "dates are shown in UTC, whatever the machine's zone",
  prints({}, { at }, {
    "at |> date": "Jan 1, 2026",
    "at |> time": "2:30 AM",
    'at |> date({ month: "long", timeZone: "America/Lima" })': "December",
    "null |> date": "",
  }),
);

test(
  "a stated zone moves instants and never a calendar day or a time of day",
  prints({ locale: "de", timeZone: "America/Lima" }, { at }, {
    "at |> datetime": "31.12.2025, 21:30",
    'at.toISOString() |> date("long")': "31. Dezember 2025",
    '"2026-01-01" |> date': "01.01.2026",
    '"09:30:00" |> time': "09:30",
    '"23:59:59.999999" |> time("medium")': "23:59:59",
    '"2026-07-01 09:30" |> datetime': "01.07.2026, 09:30",
    "1234.5 |> number": "1.234,5",
  }),
);

test(
  "numbers keep every digit of a decimal and a bigint",
  prints({}, {}, {
    '"12345678901234567890.12340" |> number': "12,345,678,901,234,567,890.12340",
    "9007199254740993n |> number": "9,007,199,254,740,993",
    '"5" |> number({ style: "currency", currency: "USD" })': "$5.00",
    '1 |> plural("# <b>", "# <b>s")': "1 &lt;b&gt;",
    '1000 |> plural("# note", "# notes")': "1,000 notes",
    '0 |> plural({ 0: "None", other: "#" })': "None",
  }),
);

test(
  "plurals follow the language",
  prints({ locale: "pl" }, { forms: { one: "# plik", few: "# pliki", many: "# plików" } }, {
    "22 |> plural(forms)": "22 pliki",
    "25 |> plural(forms)": "25 plików",
  }),
);

test(
  "links keep the rest of the query",
  prints({}, { query: new URLSearchParams("t=a%26&t=b&sort=name&page=2") }, {
    "query |> pageLink(3)": "?t=a%26&amp;t=b&amp;sort=name&amp;page=3",
    "query |> pageLink(1)": "?t=a%26&amp;t=b&amp;sort=name",
    'query |> pageLink("abc")': "?t=a%26&amp;t=b&amp;sort=name&amp;cursor=abc",
    'query |> sortLink("name")': "?t=a%26&amp;t=b&amp;sort=-name",
    'query |> sortLink("-age")': "?t=a%26&amp;t=b&amp;sort=-age",
    "query |> withQuery({ t: null, q: [1, 2] })": "?sort=name&amp;page=2&amp;q=1&amp;q=2",
  }),
);

test(
  "a project's own filter of the same name wins",
  prints({ filters: { date: () => "own" } }, { at }, { "at |> date": "own" }),
);
