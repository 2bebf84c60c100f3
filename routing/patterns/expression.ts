/** A route's regular expression, which must match the whole path below its mount. */
export class PathExpression {
  readonly source: RegExp;
  readonly groupNames: readonly string[];
  readonly #whole: RegExp;

  constructor(source: RegExp) {
    const flags = source.flags.replace(/[gym]/g, "");
    this.source = source;
    this.#whole = new RegExp(`^(?:${source.source})$`, flags);
    // The empty alternative always matches, which lists the groups.
    this.groupNames = Object.keys(new RegExp(`${source.source}|`, flags).exec("")!.groups ?? {});
  }

  /** The named groups for these decoded segments, with or without a trailing slash. */
  match(segments: readonly string[]): Record<string, string | undefined> | undefined {
    // An encoded slash stays encoded, so that the expression cannot take it for a separator.
    const path = segments.map((text) => "/" + text.replace(/[%/]/g, encodeURIComponent)).join("");
    const found = this.#whole.exec(path) ?? this.#whole.exec(path + "/");
    if (!found) return undefined;
    return Object.fromEntries(this.groupNames.map((
      name,
    ) => [name, found.groups![name]?.replace(/%2F|%25/g, decodeURIComponent)]));
  }
}
