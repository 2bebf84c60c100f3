/** One way to write dates or numbers. */
export interface Notation {
  label: string;
  /** The text's value in a standard form, if it can be read this way. */
  read(text: string): string | undefined;
}

/** What to ask about a column that reads differently in several notations. */
export interface Doubt {
  /** The first such cell. */
  text: string;
  choices: { label: string; value: string }[];
}

export interface ColumnReading {
  /** Gives nothing for a cell that no notation reads, or that is in doubt. */
  read(text: string): string | undefined;
  doubt?: Doubt;
  /** The label of the notation that settled the doubt, by an answer or by the other cells. */
  settled?: string | undefined;
}

/** Settles a column's notation by what its cells rule out, or else by the answer. Never by odds. */
export function readColumn(texts: string[], notations: Notation[], answer?: string): ColumnReading {
  const meanings = new Map([...new Set(texts)].map((text) => {
    return [text, new Set(notations.flatMap((notation) => notation.read(text) ?? []))];
  }));
  const readable = [...meanings.keys()].filter((text) => meanings.get(text)!.size > 0);
  const ambiguous = readable.filter((text) => meanings.get(text)!.size > 1);
  const certain = (text: string) => {
    const [only, other] = meanings.get(text) ?? [];
    return other === undefined ? only : undefined;
  };
  if (!ambiguous.length) return { read: certain };

  const fitting = notations.filter(({ read }) => readable.every((text) => read(text)));
  const possible = fitting.length ? fitting : notations.filter(({ read }) => read(ambiguous[0]!));
  const distinct = [...Map.groupBy(possible, ({ read }) => ambiguous.map(read).join()).values()]
    .map(([first]) => first!);
  const chosen = distinct.find(({ label }) => label === answer) ??
    (distinct.length === 1 ? distinct[0] : undefined);
  const readings = (text: string) => new Set(distinct.map(({ read }) => read(text))).size;
  const text =
    ambiguous.find((text) => readings(text) > 1 && distinct.every((n) => n.read(text))) ??
      ambiguous[0]!;
  return {
    read: (text) => certain(text) ?? chosen?.read(text),
    doubt: { text, choices: distinct.map(({ label, read }) => ({ label, value: read(text)! })) },
    settled: chosen?.label,
  };
}
