/** The words of `InvoiceLine`, `first_name` or `APIKey`, in lower case. */
export function wordsOf(name: string): string[] {
  return name.split(/[^\p{L}\p{N}]+|(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/u)
    .filter(Boolean).map((word) => word.toLowerCase());
}

export function humanize(name: string): string {
  return wordsOf(name).join(" ").replace(/^./u, (first) => first.toUpperCase()) || name;
}

export function pluralOf(label: string): string {
  // Adopted tables are often named in the plural already.
  if (/(?:[^su]s|staff|data|media|news)$/i.test(label)) return label;
  if (/(?:elf|alf|eaf|[nl]ife)$/i.test(label)) return label.replace(/fe?$/, "ves");
  if (/child$/i.test(label)) return `${label}ren`;
  if (/person$/i.test(label)) return label.replace(/erson$/, "eople");
  if (/[^aeiou]y$/i.test(label)) return `${label.slice(0, -1)}ies`;
  return /(?:s|x|z|ch|sh)$/i.test(label) ? `${label}es` : `${label}s`;
}

/** A label inside a sentence. An acronym keeps its capitals. */
export function inSentence(label: string): string {
  return label.replace(/^\p{Lu}(?!\p{Lu})/u, (first) => first.toLowerCase());
}

/** "1 article", "2,500 articles", or "1,000+ articles" for a count that stopped at `most`. */
export function counted(
  count: number,
  { label, plural }: { label: string; plural: string },
  most = Infinity,
): string {
  const number = Math.min(count, most).toLocaleString("en") + (count > most ? "+" : "");
  return `${number} ${inSentence(count === 1 ? label : plural)}`;
}
