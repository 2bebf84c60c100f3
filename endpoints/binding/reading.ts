/** Who sent text: a query or a header, a form for an endpoint, or a form for `bindForm`. */
export type TextSource = "parameters" | "form" | "page";

/** A path in a value, as the client would write it. */
export interface Located {
  readonly loc: (string | number)[];
  /** The name of the input that the value came from. */
  nameOf(loc: readonly (string | number)[]): string;
}

/** One part of a request, ready for its schema. */
export interface Reading {
  readonly value: unknown;
  /** About how many characters it came from. */
  readonly size: number;
  /** Missing for JSON. */
  readonly source?: TextSource;
  readonly locate?: (path: readonly (string | number)[]) => Located;
  /** If wrong items were left out of the value: reads it again with all of them. */
  readonly whole?: () => Reading;
}

/** So that a body of wrong items can ask for neither much work nor a huge answer. */
export const MAX_ISSUES = 1000;
