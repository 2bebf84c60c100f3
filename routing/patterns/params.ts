/** The value that each built-in parameter type gives. */
export interface ParamTypes {
  /** One segment that is not empty. */
  str: string;
  /** Digits, up to `Number.MAX_SAFE_INTEGER`. */
  int: number;
  /** Digits with an optional fraction, kept exact. */
  decimal: string;
  /** A UUID with dashes, in lower case. */
  uuid: string;
  /** `YYYY-MM-DD`, at midnight UTC. */
  date: Date;
  /** Any number of segments. */
  any: string;
}

/** One URL of a route: a pattern, a regular expression, or either with options of its own. */
export type RoutePath = string | RegExp | {
  /** The pattern or regular expression. */
  readonly path: string | RegExp;
  /** A name for this URL alone. */
  readonly name?: string;
  /** Also matches everything below the pattern, which arrives as `params.path`. */
  readonly masquerade?: boolean;
};

/** The `params` for a pattern or a list of URLs. What only some URLs give is optional. */
export type Params<Path, Types = ParamTypes> = MergedParams<
  PathParams<Path extends readonly (infer Each)[] ? Each : Path, Types>
>;

/** @ignore */
export type MergedParams<Each, Keys extends PropertyKey = ParamNames<Each>> = [Each] extends
  [unknown] ? {
    -readonly [Key in Keys]: Each extends unknown ? (Key extends keyof Each ? Each[Key] : undefined)
      : never;
  }
  : never;

/** @ignore */
export type ParamNames<Each> = Each extends unknown ? keyof Each : never;

/** @ignore */
export type PathParams<Path, Types> = Path extends RegExp ? Record<string, string | undefined>
  : Path extends string ? string extends Path ? Record<string, unknown>
    : { [Pair in ParamPairs<Path> as Pair[0]]: Types[Pair[1] & keyof Types] }
  : Path extends { path: infer Inner; masquerade: true }
    ? PathParams<Inner, Types> & { path: string }
  : Path extends { path: infer Inner } ? PathParams<Inner, Types>
  : never;

/** @ignore */
export type ParamPairs<Path extends string> =
  | EnclosedPairs<Path, "{", "}">
  | EnclosedPairs<Path, "<", ">">
  | EnclosedPairs<`${Path}/`, "/:", "/">;

/** @ignore */
export type EnclosedPairs<Path, Open extends string, Close extends string> = Path extends
  `${string}${Open}${infer Inside}${Close}${infer Rest}` ?
    | (Inside extends `${infer Name}:${infer Type}` ? [Name, Type] : [Inside, "str"])
    | EnclosedPairs<`${Close}${Rest}`, Open, Close>
  : never;
