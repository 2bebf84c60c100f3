import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { readColumns } from "../../admin/csv/columns.ts";
import { decode } from "../../admin/csv/decode.ts";
import { rowValues } from "../../admin/csv/row-values.ts";
import { readSheet } from "../../admin/csv/sheet.ts";
import { writeCell } from "../../admin/csv/write-cell.ts";

const fieldOf = (name, kind, label = name) => ({ name, label, kind, column: { name, kind } });
const FIELDS = [fieldOf("name", "text"), fieldOf("unit_price", "decimal", "Cost")];

function read(content, { fields = FIELDS, answer, timeZone = "UTC", encoding } = {}) {
  const sheet = readSheet(decode(Buffer.from(content), encoding).text, fields, 100);
  const columns = readColumns(sheet, fields, { exportSeparator: ",", input: () => answer });
  const open = [...columns.values()].find(({ doubt, settled }) => doubt && !settled);
  if (open) return { asks: open.doubt.choices.map(({ value }) => value) };
  const source = { sheet, columns, style: { timeZone, separator: "," } };
  return sheet.rows.map((row) => {
    const { values, problems } = rowValues(source, row, { fields });
    return problems[0] ?? values;
  });
}

function column(kind, cells, options) {
  const content = ["v;other", ...cells.map((cell) => `${cell};`)].join("\n");
  const rows = read(content, { fields: [fieldOf("v", kind)], ...options });
  return rows.asks ? rows : rows.map((row) => row.v ?? row);
}

const PLAIN = "name,unit_price\nCafé €,-1.50\n";
const SAVED = {
  "a byte-order mark": `\ufeff${PLAIN}`,
  "UTF-16": Buffer.from(`\ufeff${PLAIN.replaceAll(",", "\t")}`, "utf16le"),
  "big-endian UTF-16": Buffer.from(`\ufeff${PLAIN}`, "utf16le").swap16(),
  "UTF-16 without a mark": Buffer.from(PLAIN, "utf16le"),
  "Windows-1252": Buffer.from(PLAIN.replace("€", "\x80"), "latin1"),
  "semicolons and decimal commas": "name;unit_price\r\nCafé €;-1,50\r\n",
  "a line that names the separator": "sep=|\nname|unit_price\nCafé €|-1.50",
  "a title": `Name,\n"Prices; all, of them\n\n${PLAIN}`,
  "empty rows": "\n,\nname,unit_price\n\n , \nCafé €,-1.50\n,\n\n\x1a",
  "mixed line ends": "\rname,unit_price\r\n\nCafé €,-1.50\r",
  "headers in another case": " NAME ,Unit Price\nCafé €,-1.50",
  "labels, in another order": "cost,Name\n-1.50,Café €",
  "spaces after separators": 'name, unit_price\n Café € , "-1.50"',
  "quotes around everything": '"name","unit_price"\n"Café €","-1.50"\n"",""',
  "columns without names": ",name,,unit_price,,\n,Café €,,-1.50,,",
};

for (const [name, content] of Object.entries(SAVED)) {
  test(`a file is read with ${name}`, () => {
    assert.deepEqual(read(content), [{ name: "Café €", unit_price: "-1.50" }]);
  });
}

test("another code page can be chosen", () => {
  const content = Buffer.from("name\n\xcc\xe8\xf0", "latin1");
  assert.deepEqual(read(content, { encoding: "windows-1251" }), [{ name: "Мир" }]);
});

test("a quote inside a bare cell is text", () => {
  assert.deepEqual(read('name\n5" nail\n"a, b"'), [{ name: '5" nail' }, { name: "a, b" }]);
});

test("a file that cannot be read is refused with the cause", () => {
  const damaged = Buffer.concat([Buffer.from("name\néé\n"), Buffer.of(0xe9)]);
  for (
    const [content, message] of [
      ["\ufeff\n", /is empty/],
      ["name\n\n", /no rows/],
      ["a,b\n1,2", /no header.*name, unit_price/],
      ["name,NAME\n1,2", /“name” and “NAME” both/],
      ['Title\nname\na\n"b\nc', /Row 4 opens a quotation mark/],
      ['name\n"a\n"b"\n', /Row 2 opens a quotation mark/],
      ["PK\x03\x04", /workbook/],
      [damaged, /Line 3 of the file is not UTF-8/],
      [`name\n${"a\n".repeat(101)}`, /more than 100 rows/],
    ]
  ) assert.throws(() => read(content), message);
});

test("numbers are read as people write them", () => {
  assert.deepEqual(
    column("decimal", ["1.234,5", "1,234.5", "1\u00a0234,5", "1'234.5", "12,34,567", "−.5", "(5)"]),
    ["1234.5", "1234.5", "1234.5", "1234.5", "1234567", "-0.5", "-5"],
  );
  assert.deepEqual(column("integer", ["+7", "7.0", "1.000.000"]), [7, 7, 1e6]);
  assert.deepEqual(
    column("decimal", ["1.2345E+03", "-9.9E-02", "1e3", "１２．５"]),
    ["1234.5", "-0.099", "1000", "12.5"],
  );
  assert.deepEqual(column("float", ["1,5E-07"]), [1.5e-7]);
  for (const problem of column("bigint", ["1.5", "1,2,3", "0x10", "1.23457E+15", "-", "5 kg"])) {
    assert.match(problem, /^v: “.+” (is not a|may have been rounded)/);
  }
});

test("an ambiguous number is settled by its column or asked about", () => {
  assert.deepEqual(column("decimal", ["1.234", "5"]), { asks: ["1.234", "1234"] });
  assert.deepEqual(column("integer", ["1,234"]), { asks: ["1234", "1.234"] });
  assert.deepEqual(column("decimal", ["1.234"], { answer: "Decimal comma" }), ["1234"]);
  assert.deepEqual(column("decimal", ["1.234", "0,5"]), ["1234", "0.5"]);
  assert.ok(column("decimal", ["1.234", "0,5", "0.5"]).asks);
  assert.deepEqual(read("unit_price,name\n1.234"), [{ unit_price: "1.234" }]);
  assert.ok(read("count\n1.000", { fields: [fieldOf("count", "integer")] }).asks);
  assert.ok(read('unit_price,name\n"1,234"').asks);
});

test("dates are read as people write them", () => {
  const cells = [
    "2024-2-1",
    "2024/02/01",
    "20240201",
    "1 Feb 2024",
    "Thursday, February 1st, 2024",
  ];
  assert.deepEqual(column("date", cells), cells.map(() => "2024-02-01"));
  assert.deepEqual(column("date", ["2024-02-01 00:00:00"]), ["2024-02-01"]);
  for (const problem of column("date", ["2024-02-30", "45321", "2024-02-01 09:00", "1 Foo 2024"])) {
    assert.match(problem, /is not a date|would be lost/);
  }
});

test("an ambiguous date is settled by its column or asked about", () => {
  assert.deepEqual(column("date", ["01/02/2024"]), { asks: ["2024-02-01", "2024-01-02"] });
  assert.deepEqual(column("date", ["01/02/2024"], { answer: "Month first" }), ["2024-01-02"]);
  assert.deepEqual(column("date", ["01.02.2024", "13.02.2024"]), ["2024-02-01", "2024-02-13"]);
  assert.ok(column("date", ["01/02/2024", "13/02/2024", "02/13/2024"]).asks);
  assert.ok(column("date", ["01/02/2024", "2024-02-13"], { answer: "Neither" }).asks);
  assert.deepEqual(column("date", ["31-Dec-65"]), { asks: ["2065-12-31", "1965-12-31"] });
});

test("a time without an offset is in the site's zone, unless the clocks leave it in doubt", () => {
  const [local, offset, utc, skipped, twice] = column("datetime", [
    "7/31/2024 9:05 PM",
    "2024-07-31 7:42:39+00",
    "2024-07-31T07:42:39.120Z",
    "2024-03-31 02:30",
    "2024-10-27 02:30",
  ], { timeZone: "Europe/Berlin" });
  assert.deepEqual(
    [local, offset, utc],
    ["2024-07-31T19:05:00.000Z", "2024-07-31T07:42:39.000Z", "2024-07-31T07:42:39.120Z"],
  );
  assert.match(skipped, /is skipped/);
  assert.match(twice, /comes twice/);
});

test("flags and times of day are read as spreadsheets save them", () => {
  assert.deepEqual(column("boolean", ["TRUE", "no", "WAHR", "0"]), [true, false, true, false]);
  assert.deepEqual(column("time", ["9:30", "12:05:01 AM"]), ["09:30:00", "00:05:01"]);
  assert.match(column("boolean", ["maybe"])[0], /is not true or false/);
});

test("an export guards each kind of formula, and writes times in the site's zone", () => {
  const write = (kind, value) =>
    writeCell({ kind }, value, { timeZone: "Asia/Kolkata", separator: ";" });
  for (const text of ["=A1", "+A1", "-2+3", "@SUM(A1)", "\t=A1", " =A1", "＝A1", "'=A1"]) {
    assert.equal(write("text", text), `'${text}`);
  }
  assert.deepEqual([write("text", "'tis"), write("decimal", "-0.02"), write("float", -1e-7)], [
    "'tis",
    "-0,02",
    "-1e-7",
  ]);
  assert.equal(write("datetime", new Date("2024-02-01T20:00Z")), "2024-02-02 01:30:00+05:30");
});
