import { DEFAULT_DEPTH, DEFAULT_FIELDS } from "../../bodies/limits.ts";
import { type FormValues, quote, RequestBodyError, RequestValidationError } from "../../errors.ts";
import type { Shape } from "../../schemas/shape.ts";
import { parseFor } from "../json/parse.ts";
import { SKIMMED_SIZE, Skimmer } from "../json/skim.ts";
import { type Outline, outlineOf } from "../outline.ts";
import type { Reading, TextSource } from "../reading.ts";
import { type Conversion, convert, toObject } from "./convert.ts";
import { dottedName, type KeyFinder, NEXT, type Place, placeOf, withoutBrackets } from "./names.ts";
import { addValues, emptyField, type Field, fieldAt, fieldFrom, locate } from "./tree.ts";

/** By the schema's key, what stands between the items of a list that is sent as one text. */
export type Separators = Readonly<Record<string, string | undefined>>;

export interface FieldOptions {
  readonly source: TextSource;
  readonly keyOf: KeyFinder;
  readonly separators?: Separators | undefined;
}

/** Collects the fields of a query or a form, and builds the object that a shape asks for. */
export class Fields {
  readonly #root = emptyField();
  readonly #shape: Shape;
  readonly #outline: Outline;
  readonly #options: FieldOptions;
  readonly #naming: { keyOf: KeyFinder; depth: number };
  /** The names and the values of a form, in turn. */
  readonly #sent: unknown[] = [];
  #size = 0;

  constructor(shape: Shape, options: FieldOptions, depth: number) {
    this.#shape = shape;
    this.#outline = outlineOf(shape);
    this.#options = options;
    this.#naming = { keyOf: options.keyOf, depth };
  }

  /** Where a name leads, or undefined if it is to be dropped. */
  placeOf(name: string): Place | undefined {
    const place = placeOf(name, this.#outline, this.#naming);
    const { depth } = this.#naming;
    if (!place || place.path.length - (place.path.at(-1) === NEXT ? 1 : 0) <= Math.max(depth, 1)) {
      return place;
    }
    const reason = `nests deeper than ${depth} levels`;
    if (this.#options.source !== "parameters") {
      throw new RequestBodyError(400, `the field ${quote(name)} ${reason}`);
    }
    const loc = [name.split(/[.[]/, 1)[0]!];
    throw new RequestValidationError([{ loc, msg: `It ${reason}`, type: "depth", in: "query" }]);
  }

  add(name: string, value: unknown, place: Place | undefined = this.placeOf(name)): void {
    const { source, separators } = this.#options;
    this.#size += name.length + (typeof value === "string" ? value : String(value)).length;
    if (source !== "parameters") this.#sent.push(name, value);
    if (!place) return;
    const field = fieldAt(this.#root, place);
    const key = place.path[0] as string;
    const separator = separators && Object.hasOwn(separators, key) && separators[key];
    const isJoined = separator && typeof value === "string" &&
      (place.path.length === 1 || place.path.length === 2 && field.isList);
    if (!isJoined) addValues(field, [value]);
    else if (value === "") field.rows ??= [];
    else addValues(field, value.split(separator));
  }

  /** Adds a text that stands for another, as a local time does for an instant. */
  addMeaning(name: string, typed: unknown, meaning: string): void {
    this.add(name, meaning);
    this.#sent[this.#sent.length - 1] = typed;
  }

  /** Makes a list present, whether or not any item follows. */
  addList(name: string): void {
    const place = this.placeOf(name);
    if (place?.outline.kinds.has("array")) fieldAt(this.#root, place).rows ??= [];
  }

  /** The value, with wrong items of long JSON texts left out if `skims`. */
  read(skims = true): Reading {
    const root = this.#root;
    const size = this.#size;
    const { source } = this.#options;
    const { depth } = this.#naming;
    const skimmer = skims && size >= SKIMMED_SIZE ? new Skimmer(depth) : undefined;
    const conversion = startConversion(source, depth, skimmer);
    const value = toObject(root.children ?? new Map(), this.#shape, conversion);
    const whole = skimmer?.hasCut ? () => this.read(false) : undefined;
    return { value, size, source, locate: (path) => locate(root, path), whole };
  }

  /** What a page may put back into its form. */
  get values(): FormValues {
    return this.#collect((name, value) => /password/i.test(name) ? undefined : value);
  }

  /** The names of the files that were sent. */
  get fileNames(): FormValues {
    return this.#collect((_name, value) =>
      value instanceof Blob ? (value as File).name : undefined
    );
  }

  #collect(pick: (name: string, value: unknown) => unknown): FormValues {
    const values: FormValues = Object.create(null);
    const root = emptyField();
    for (let at = 0; at < this.#sent.length; at += 2) {
      const name = this.#sent[at] as string;
      const text = pick(name, this.#sent[at + 1]);
      const key = this.#inputName(name, root);
      if (typeof text !== "string") continue;
      const earlier = values[key];
      if (Array.isArray(earlier)) earlier.push(text);
      else values[key] = earlier === undefined ? text : [earlier, text];
    }
    return values;
  }

  /** The dotted name that errors use too. `root` counts the rows of the names so far. */
  #inputName(name: string, root: Field): string {
    const place = this.placeOf(name);
    if (!place || place.path.length === 1) return withoutBrackets(name);
    const keys: (string | number)[] = [];
    fieldAt(root, place, keys);
    return dottedName([place.head, ...keys.slice(1)]);
  }
}

function startConversion(source: TextSource, depth: number, skimmer?: Skimmer): Conversion {
  function fromJson(text: string, shape: Shape): unknown {
    const target = { shape, keyOf: undefined, hasNatives: true };
    try {
      return parseFor(skimmer?.skim(text, target) ?? text, target, depth);
    } catch (error) {
      // The schema then refuses the text, under the field's name.
      if (error instanceof SyntaxError || source === "parameters") return undefined;
      throw error;
    }
  }
  return { source, fromJson, gaps: DEFAULT_FIELDS };
}

/** Converts the text in a value that came under no name, such as what `z.preprocess` made. */
export function convertValue(value: unknown, shape: Shape, source: TextSource): unknown {
  return convert(fieldFrom(value), shape, startConversion(source, DEFAULT_DEPTH));
}
