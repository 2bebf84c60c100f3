const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const WEEKDAY = "(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)";
const MONTH = `(?<month>${MONTHS.join("|")})`;
const DAY = "(?<day>\\d\\d?)";
const TIME = "(?<time>\\d\\d:\\d\\d:\\d\\d)";

// The three forms of RFC 9110. `Date.parse` would guess at anything, and differently by runtime.
const FORMS = [
  `${WEEKDAY}, ${DAY} ${MONTH} (?<year>\\d{4}) ${TIME}(?: GMT| UTC| [+-]0000)?`,
  `${WEEKDAY}[a-z]{3,6}, ${DAY}-${MONTH}-(?<year>\\d\\d) ${TIME} GMT`,
  `${WEEKDAY} ${MONTH}  ?${DAY} ${TIME} (?<year>\\d{4})`,
].map((form) => new RegExp(`^${form}$`));

/** The moment that an HTTP date names, or undefined if there is none, as for 30 February. */
export function parseHttpDate(text: string): Date | undefined {
  const parts = FORMS.find((form) => form.test(text))?.exec(text)?.groups;
  if (!parts) return undefined;
  const { year, month, day, time } = parts as Record<"year" | "month" | "day" | "time", string>;
  const monthNumber = String(MONTHS.indexOf(month) + 1).padStart(2, "0");
  const iso = `${fullYear(year)}-${monthNumber}-${day.padStart(2, "0")}T${time}.000Z`;
  const date = new Date(iso);
  return date.toJSON() === iso ? date : undefined;
}

/** Two digits mean the latest such year that is at most 50 years ahead. */
function fullYear(digits: string): string {
  if (digits.length === 4) return digits;
  const latest = new Date().getUTCFullYear() + 50;
  return String(latest - (latest - Number(digits)) % 100);
}
