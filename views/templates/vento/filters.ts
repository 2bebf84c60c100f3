// The filters that every template has: Intl's formats, and links that keep the rest of the query.

type Style = "short" | "medium" | "long" | "full";
type Query = Iterable<[string, string]>;
type Changes = Readonly<Record<string, unknown>>;

const WALL_CLOCK = /^(\d{4}-\d\d-\d\d)?[T ]?(\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?$/;

/** A day or a time without an offset reads the same in every zone. Gives it as if it were in UTC. */
function wallClock(value: unknown): Date | undefined {
  const [, day, time] = typeof value === "string" && WALL_CLOCK.exec(value) || [];
  return day || time ? new Date(`${day ?? "1970-01-01"}T${time ?? "00:00"}Z`) : undefined;
}

/** Making a format costs far more than using one. Templates name few, so all are kept. */
function remembering<Format>(make: (options: never) => Format): (options: object) => Format {
  const formats = new Map<string, Format>();
  return (options) => {
    const key = JSON.stringify(options);
    if (formats.size > 500) formats.clear();
    if (!formats.has(key)) formats.set(key, make(options as never));
    return formats.get(key)!;
  };
}

function withQuery(query: Query, changes: Changes): string {
  const next = new URLSearchParams([...query]);
  for (const [name, value] of Object.entries(changes)) {
    next.delete(name);
    for (const each of [value].flat()) if (each != null) next.append(name, String(each));
  }
  return `?${next}`;
}

/** A number is a page, and text a cursor. */
function pageLink(query: Query, page: number | string | null | undefined): string {
  const isCursor = typeof page === "string";
  return withQuery(query, {
    page: isCursor || page === 1 ? null : page,
    cursor: isCursor ? page : null,
  });
}

/** Sorts by a field, or the other way round if the list is sorted by it. Starts at the first page. */
function sortLink(query: Query, field: string): string {
  const opposite = field.startsWith("-") ? field.slice(1) : `-${field}`;
  const sort = new URLSearchParams([...query]).get("sort") === field ? opposite : field;
  return withQuery(query, { sort, page: null, cursor: null });
}

export function builtInFilters(
  locale: string,
  timeZone: string,
): Record<string, (...args: never[]) => string> {
  const dates = remembering((options) => new Intl.DateTimeFormat(locale, options));
  const numbers = remembering((options) => new Intl.NumberFormat(locale, options));
  const plurals = remembering(() => new Intl.PluralRules(locale));

  const dateFilter = (styled: (style?: Style) => Intl.DateTimeFormatOptions) =>
  (
    value: Date | string | number | null | undefined,
    format?: Style | Intl.DateTimeFormatOptions,
  ) => {
    if (value == null || value === "") return "";
    const fixed = wallClock(value);
    const zone = fixed && { timeZone: "UTC" };
    const options = typeof format === "object" ? format : styled(format);
    return dates({ timeZone, ...options, ...zone }).format(fixed ?? new Date(value));
  };

  /** Text is formatted as it is, so a decimal loses no digit. */
  function number(
    value: number | bigint | string | null | undefined,
    options?: Intl.NumberFormatOptions,
  ): string {
    if (value == null || value === "") return "";
    const places = typeof value === "string" && !options &&
      /\.(\d{1,100})/.exec(value)?.[1]?.length;
    const exact = places ? { minimumFractionDigits: places, maximumFractionDigits: places } : {};
    return numbers(options ?? exact).format(value as number);
  }

  function plural(
    count: number | bigint,
    one: string | Readonly<Record<string, string>>,
    other?: string,
  ): string {
    const forms = typeof one === "string"
      ? { one, other } as Record<string, string | undefined>
      : one;
    const form = forms[`${count}`] ?? forms[plurals({}).select(Number(count))] ?? forms.other;
    if (form === undefined) throw new TypeError(`the plural filter has no form for ${count}`);
    return form.replaceAll("#", number(count));
  }

  return {
    date: dateFilter((style = "medium") => ({ dateStyle: style })),
    time: dateFilter((style = "short") => ({ timeStyle: style })),
    datetime: dateFilter((style) => ({
      dateStyle: style ?? "medium",
      timeStyle: style ?? "short",
    })),
    number,
    plural,
    withQuery,
    pageLink,
    sortLink,
  };
}
