import type { Notation } from "./notation.ts";

const MONTHS = ("january february march april may june july august september october november " +
  "december").split(" ");

const DATE = new RegExp(
  String.raw`^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?` +
    String.raw`(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?[-/., ]{1,2}` +
    String.raw`(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-/., ]{1,2}` +
    String.raw`(\d{1,4})\.?(?:(?:t|,? +)(\d.*))?$`,
);
const CLOCK = /^(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?)?\s?(?:([ap])\.?m\.?)?$/i;

/** "21:05:00" for "9:05 pm" and the like. */
export function readClock(text: string): string | undefined {
  const [, hours, minutes, seconds = "00", fraction, half] = CLOCK.exec(text) ?? [];
  if (!hours || !minutes && !half || half && +hours > 12) return undefined;
  const hour = half ? +hours % 12 + (half.toLowerCase() === "p" ? 12 : 0) : +hours;
  const clock = `${String(hour).padStart(2, "0")}:${minutes ?? "00"}:${seconds}`;
  return fraction ? `${clock}.${fraction}` : clock;
}

/** The three parts of the day as they stand, and what follows them. */
function split(text: string): [parts: string[], time: string | undefined] {
  const spaced = text.toLowerCase().replace(/\s/g, " ")
    .replace(/^(\d{4})(\d\d)(\d\d)(?!\d)/, "$1-$2-$3");
  const match = DATE.exec(spaced);
  return [match?.slice(1, 4) ?? [], match?.[4]];
}

type Places = [day: number, month: number, year: number];

const YEAR_FIRST: Places = [2, 1, 0];
const ORDERS: [label: string, Places][] = [
  ["Day first", [0, 1, 2]],
  ["Month first", [1, 0, 2]],
  ["Year first", YEAR_FIRST],
];

/** A year of four digits or a month's name shows its own place, whatever the column's order. */
function placesIn(parts: string[], order: Places): Places {
  if (/^\d{4}$/.test(parts[0]!)) return YEAR_FIRST;
  if (/^\D/.test(parts[0]!)) return [1, 0, 2];
  return /^\D/.test(parts[1]!) ? [0, 1, 2] : order;
}

function notation(label: string, order: Places, firstYear: number): Notation {
  return {
    label,
    read(text) {
      const [parts, time] = split(text);
      if (!parts.length) return undefined;
      const [day = "", month = "", year = ""] = placesIn(parts, order).map((at) => parts[at]);
      if (!/^\d\d?$/.test(day) || !/^(\d\d){1,2}$/.test(year)) return undefined;
      const iso = [
        year.length === 4 ? year : firstYear + (+year - firstYear % 100 + 100) % 100,
        +month || MONTHS.findIndex((name) => name.startsWith(month)) + 1,
        day,
      ].map((part) => String(part).padStart(2, "0")).join("-");
      // `Date` would turn February 30 into a day in March.
      if (!new Date(iso).toJSON()?.startsWith(iso)) return undefined;
      return time ? `${iso} ${time}` : iso;
    },
  };
}

/** Each reads a cell as "2026-12-31", followed by a space and its time as written, if any. */
export function dateNotations(texts: string[]): Notation[] {
  const hasShortYear = texts.map(split)
    .some(([parts]) => parts.length && !parts.some((part) => /^\d{4}$/.test(part)));
  if (!hasShortYear) return ORDERS.map(([label, order]) => notation(label, order, 0));
  // The last span is the one that Excel assumes.
  return [2000, 1900, 1930].flatMap((first) =>
    ORDERS.map(([label, order]) => {
      return notation(`${label}, years ${first} to ${first + 99}`, order, first);
    })
  );
}

/** "1 February 2026" for what a notation has read. */
export function dateInWords(value: string): string {
  return new Date(value.slice(0, 10)).toLocaleDateString("en-GB", {
    dateStyle: "long",
    timeZone: "UTC",
  });
}
