import { type AdminField, isText, type Query, type Resource, type Row } from "./resource.ts";
import { valueText } from "./values.ts";
import { wordsOf } from "./words.ts";

const GUESSES = [
  /^(?:title|name|username|label|subject)$/,
  /^(?:first|last|given|family) ?name$/,
  /^e ?mail$/,
];

/** The fields that name a row. */
export function titleFields({ fields, options, model }: Resource): AdminField[] {
  if (typeof options.title === "string") return fields.filter(({ name }) => name === options.title);
  const texts = fields.filter((field) => isText(field) && !field.reference);
  const named = (pattern: RegExp) =>
    texts.filter(({ name }) => pattern.test(wordsOf(name).join(" ")));
  const [plain, personal, email] = GUESSES.map(named) as [AdminField[], AdminField[], AdminField[]];
  if (personal.length === 2 && !named(/^(?:username|name)$/).length) {
    return /first|given/i.test(personal[0]!.name) ? personal : personal.reverse();
  }
  const own = wordsOf(model.name).join(" ");
  const others = [
    ...named(/ (?:name|title|number|code)$|^(?:slug|code|sku)$/)
      .filter(({ name }) => !/postal|zip|phone/i.test(name)),
    ...texts.filter(({ name }) => wordsOf(name).join(" ") === own),
  ];
  return [
    ...plain,
    ...email,
    ...others,
    ...texts.length === 1 && !texts[0]!.column.nullable ? texts : [],
  ].slice(0, 1);
}

export function shorten(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most - 1).toWellFormed().trimEnd()}…` : text;
}

const known = new WeakMap<Resource, AdminField[]>();

export function titleOf(resource: Resource, row: Row): string {
  const { title } = resource.options;
  if (!known.has(resource)) known.set(resource, titleFields(resource));
  const text = typeof title === "function"
    ? String(title(row) ?? "")
    : known.get(resource)!.map(({ name }) => valueText(row[name])).join(" ");
  const key = resource.key.map((name) => valueText(row[name])).join(", ");
  return shorten(text.trim() || `${resource.label} ${key}`.trim(), 100);
}

/** Leaves files and secrets out of rows that are only listed, unless the user's code may read them. */
export function withoutFiles(resource: Resource, query: Query): Query {
  const { fields, secrets, key, options, referrers } = resource;
  const isComputed = typeof options.title === "function" ||
    options.list?.some((each) => typeof each !== "string");
  const needed = [...key, ...referrers.flatMap(({ to }) => to), ...options.list ?? []];
  const kept = fields.filter(({ name, kind, reference }) =>
    kind !== "bytes" || reference || needed.includes(name)
  );
  const isWhole = isComputed || !kept.length || kept.length === fields.length + secrets.length;
  return isWhole ? query : query.select(kept.map(({ name }) => name));
}
