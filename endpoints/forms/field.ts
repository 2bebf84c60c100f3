import { keepsBlank } from "../binding/fields/blanks.ts";
import type { FormErrors, FormValues } from "../errors.ts";
import { ANY, type Shape } from "../schemas/shape.ts";
import { MARKUP, markup } from "./html.ts";
import {
  type Choice,
  constraintsFor,
  humanize,
  inputFor,
  isJson,
  keywordsOf,
  listedChoices,
  ownBranches,
} from "./inputs.ts";
import { type Printable, printControl, printField } from "./print.ts";
import { initialTexts, instantOf, memberOf, toText } from "./texts.ts";
import type { FormAttributes, FormChoice, FormFieldOptions, FormMarkup } from "./types.ts";

/** What all the fields of one form share. */
export interface FormState {
  /** Undefined until the form is submitted. */
  readonly sent: { readonly values: FormValues; readonly files: FormValues } | undefined;
  readonly errors: FormErrors;
  readonly options: ReadonlyMap<string, FormFieldOptions & { choices?: Choice[] }>;
  readonly timeZone: string;
  readonly idPrefix: string;
}

/** Where a field stands in its form. */
interface Position {
  readonly name: string;
  /** The name without the indexes of rows. */
  readonly pattern: string;
  readonly label: string;
  readonly shape: Shape;
  readonly initial: unknown;
  /** Whether it, and each group around it, must be given. */
  readonly isNeeded: boolean;
  /** Whether it lies in something that may be left blank as a whole. */
  readonly isOptional: boolean;
  /** Whether it lies in a spare item, which shows no defaults. */
  readonly isSpare: boolean;
  /** The groups around it, to end a schema that contains itself. */
  readonly trail: readonly unknown[];
}

const join = (outer: string, key: string | number) => outer === "" ? `${key}` : `${outer}.${key}`;
const below = (name: string, record: object) =>
  Object.keys(record).filter((key) => key.startsWith(name + "."));

export function rootPosition(shape: Shape, initial: unknown): Position {
  return {
    name: "",
    pattern: "",
    label: "",
    shape,
    initial,
    isNeeded: true,
    isOptional: false,
    isSpare: false,
    trail: [],
  };
}

/** The fields of a group, over all its alternatives. */
export function membersOf(group: Position, state: FormState): Record<string, Field> {
  const members: Record<string, Field> = Object.create(null);
  const objects = ownBranches(group.shape).filter(({ kind }) => kind === "object");
  const tuple = group.shape.find("array");
  const places = (tuple?.keywords.prefixItems as unknown[] ?? []).map((_, index) => `${index}`);
  const isOptional = group.isOptional || !group.isNeeded;
  for (const key of tuple ? places : group.shape.keys) {
    const shape = tuple ? tuple.item(+key) : memberShape(group.shape, key);
    const name = join(group.name, key);
    const initial = memberOf(group.initial, key);
    const isGiven = initial != null || below(name, state.sent?.values ?? {}).length > 0;
    const inner = (shape.find("array")?.item(0) ?? shape).find("object")?.keywords.properties;
    const trail = [...group.trail, ...objects.map(({ keywords }) => keywords.properties)];
    if (inner && trail.includes(inner) && !isGiven) continue;
    const { title, default: preset } = keywordsOf(shape);
    const isListed = shape.has("x-crax-filled") ||
      objects.every(({ required }) => required.has(key));
    members[key] = new Field({
      name,
      pattern: join(group.pattern, key),
      label: typeof title === "string" ? title : tuple ? `${+key + 1}` : humanize(key),
      shape,
      initial: initial === undefined && !isOptional ? preset : initial,
      isNeeded: !isOptional && isListed && !shape.find("null"),
      isOptional,
      isSpare: group.isSpare,
      trail,
    }, state);
  }
  return members;
}

/** The alternatives of a union may each have the key, as they have the one that tells them apart. */
export function memberShape(group: Shape, key: string): Shape {
  const shapes = group.branches.flatMap((branch) => branch.properties.get(key) ?? []);
  return shapes.length > 1 ? shapes[0]!.or(shapes.slice(1)) : shapes[0] ?? ANY;
}

export class Field implements Printable {
  readonly name: string;
  readonly id: string;
  readonly label: string;
  readonly help: string | undefined;
  readonly input: string;
  readonly required: boolean;
  readonly values: readonly string[];
  readonly choices: readonly FormChoice[];
  readonly files: readonly string[];
  readonly fields: Readonly<Record<string, Field>>;
  readonly rows: readonly Field[];
  readonly "~printing": Printable["~printing"];
  readonly #errors: FormErrors;

  constructor(position: Position, state: FormState) {
    const { name, shape } = position;
    const list = shape.find("array");
    const keywords = keywordsOf(shape);
    const isItem = /\.\d+$/.test(name) && !/\.\d+$/.test(position.pattern);
    // An item shares the options of its list, but for those that are about the list.
    const { label, help, input, ...shared } = state.options.get(position.pattern) ?? {};
    const choices = shared.choices ?? listedChoices(list ? list.item(0) : shape);
    this.#errors = state.errors;
    this.name = name;
    this.id = state.idPrefix +
      name.replace(/[^\w-]/g, (special) => special === "." ? "-" : `_${special.charCodeAt(0)}`);
    this.label = !isItem && label || position.label;
    this.help = isItem ? undefined : help ?? keywords.description as string | undefined;
    this.input = !isItem && input || inputFor(position.pattern.split(".").at(-1)!, shape, choices);
    this.required = position.isNeeded && refusesBlank(shape, this.input);
    this.values = this.#texts(position, state);
    this.files = [state.sent?.files[name] ?? []].flat();
    this.choices = choices ? offered(choices, this.values) : [];
    this.fields = this.input === "group" ? membersOf(position, state) : {};
    this.rows = this.input === "rows" ? rowsOf(position, state, shared.spare ?? 1) : [];
    this["~printing"] = {
      attributes: { ...constraintsFor(this.input, shape), ...shared.attributes },
      mayBeEmptied: list !== undefined && !list.keywords.minItems && !position.isOptional,
      isSpare: position.isSpare,
      timeZone: state.timeZone,
      instant: this.input === "datetime-local" ? instantOf(position.initial) : undefined,
    };
  }

  get value(): string {
    return this.values.at(-1) ?? "";
  }

  get checked(): boolean {
    return /^(?:true|on|yes|1)$/i.test(this.value);
  }

  /** Read late, since a handler may add messages. */
  get errors(): string[] {
    return this.errorKeys().flatMap((key) => this.#errors[key] ?? []);
  }

  /** The keys of `form.errors` that it shows. A lone control also shows those of its insides. */
  errorKeys(): string[] {
    const hasMembers = this.input === "group" || this.input === "rows";
    return hasMembers ? [this.name] : [this.name, ...below(this.name, this.#errors)];
  }

  control(attributes?: FormAttributes): FormMarkup {
    return markup(printControl(this, attributes));
  }

  toString(): string {
    return printField(this);
  }

  [MARKUP](): string {
    return printField(this);
  }

  #texts({ name, shape, initial }: Position, { sent, timeZone }: FormState): string[] {
    const { input } = this;
    if (input === "group" || input === "rows" || input === "password") return [];
    if (!sent) return initialTexts(initial, { input, isJson: isJson(shape), timeZone });
    return [name, ...below(name, sent.values)].flatMap((key) => sent.values[key] ?? []);
  }
}

function refusesBlank(shape: Shape, input: string): boolean {
  if (input === "checkbox") return shape.find("boolean")?.values?.includes(false) === false;
  const list = shape.find("array");
  if (list) return Number(list.keywords.minItems) > 0;
  return input !== "group" && (shape.has("x-crax-filled") || !keepsBlank("", shape));
}

/** A value that is not on offer is shown too, or saving would change it without a word. */
function offered(choices: readonly Choice[], values: readonly string[]): FormChoice[] {
  const labels = new Map(choices.map(([value, label]) => [toText(value), toText(label)]));
  const chosen = new Set(values);
  for (const value of chosen) if (value !== "" && !labels.has(value)) labels.set(value, value);
  return [...labels].map(([value, label]) => ({ value, label, selected: chosen.has(value) }));
}

/** The items that were sent, under their own indexes, or else the initial ones; then the spares. */
function rowsOf(list: Position, state: FormState, spare: number): Field[] {
  const { name, initial } = list;
  const { sent, errors } = state;
  const repeated = [sent?.values[name] ?? []].flat();
  const indexes = sent
    ? [sent.values, sent.files, errors].flatMap((record) => below(name, record))
      .flatMap((key) => /^\d{1,9}(?=\.|$)/.exec(key.slice(name.length + 1)) ?? []).map(Number)
    : Array.isArray(initial)
    ? [...initial.keys()]
    : [];
  const kept = [...new Set([...repeated.keys(), ...indexes])].sort((a, b) => a - b);
  const spares = Array.from({ length: spare }, (_, index) => (kept.at(-1) ?? -1) + 1 + index);
  // Items that came under one repeated name get an input each.
  const values = {
    ...Object.fromEntries(repeated.map((text, index) => [join(name, index), text])),
    ...sent?.values,
  };
  const inner = sent && repeated.length > 0 ? { ...state, sent: { ...sent, values } } : state;
  return [...kept, ...spares].map((index, place) =>
    new Field({
      ...list,
      name: join(name, index),
      label: `${list.label} ${place + 1}`,
      shape: list.shape.find("array")!.item(index),
      initial: memberOf(initial, index),
      // An item may be removed, so the browser must not insist on its inputs.
      isNeeded: false,
      isOptional: true,
      isSpare: list.isSpare || place >= kept.length,
    }, inner)
  );
}
