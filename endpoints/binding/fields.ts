import { quote, RequestBodyError, RequestValidationError } from "../errors.ts";
import { ANY, type Branch, type Shape } from "../schemas/shape.ts";
import { objectBranch } from "./revive.ts";
import { fromText } from "./scalars.ts";

export type FieldValue = string | File;

/** The values sent under one name, and the names nested below it. */
interface Field {
  values: FieldValue[];
  children?: Map<string, Field>;
}

export interface FieldOptions {
  /** A browser leaves out an unticked checkbox and an empty selection. */
  readonly isForm: boolean;
  readonly depth: number;
  /** The schema's key for a name on the wire, or undefined to drop the field. */
  readonly keyOf: (name: string) => string | undefined;
}

/** Splits `a[b][0]`, `a.b.0` and `a[]` into keys. */
export function splitName(name: string): string[] {
  const keys = name.split(/[.[\]]+/);
  if (keys.length > 1 && keys.at(-1) === "") keys.pop();
  return keys;
}

/** Builds the object that a shape asks for from the fields of a query or a form. */
export function fromFields(
  entries: Iterable<[string, FieldValue]>,
  shape: Shape,
  options: FieldOptions,
): unknown {
  const root: Field = { values: [], children: new Map() };
  for (const [name, value] of entries) {
    let field = root;
    for (const key of keysOf(name, shape, options)) {
      const children = field.children ??= new Map<string, Field>();
      if (!children.has(key)) children.set(key, { values: [] });
      field = children.get(key)!;
    }
    if (field !== root) field.values.push(value);
  }
  return toObject(root.children!, shape, options.isForm);
}

function keysOf(name: string, shape: Shape, { keyOf, depth, isForm }: FieldOptions): string[] {
  const whole = keyOf(name);
  if (whole === undefined) return [];
  const isFlat = !/[.[]/.test(name) || shape.branches.some((one) => one.properties.has(whole));
  if (isFlat) return [whole];
  const [head, ...rest] = splitName(name);
  const key = keyOf(head!);
  if (key === undefined) return [];
  const nests = shape.branches.some((branch) => {
    const member = branch.member(key);
    return member?.find("object") ?? member?.find("array");
  });
  if (!nests) return [whole];
  if (rest.length < depth) return [key, ...rest];
  const reason = `nests deeper than ${depth} levels`;
  if (isForm) throw new RequestBodyError(400, `the field ${quote(name)} ${reason}`);
  throw new RequestValidationError([{
    loc: [head!],
    msg: `It ${reason}`,
    type: "depth",
    in: "query",
  }]);
}

function convert(field: Field, shape: Shape, isForm: boolean): unknown {
  const list = shape.find("array");
  const { values, children } = field;
  if (children && !(list && [...children.keys()].every((key) => /^\d+$/.test(key)))) {
    return toObject(children, shape, isForm);
  }
  const isSingle = values.length === 1 && !children &&
    shape.branches.some(({ kind }) => kind !== "array" && kind !== "null");
  if (list && !isSingle) return toList(field, list, isForm);
  if (values.length > 1 && shape.find("any")) return values;
  // The last one wins, so a hidden "false" can stand before a checkbox.
  const last = values.at(-1);
  return typeof last === "string" ? fromText(last, shape) : last;
}

function toList({ values, children }: Field, list: Branch, isForm: boolean): unknown[] {
  // Indexes only give the order: `a[999999999]` makes a list of one.
  const indexed = [...children ?? []].sort(([a], [b]) => Number(a) - Number(b));
  return [...values.map((value) => ({ values: [value] })), ...indexed.map(([, item]) => item)]
    .map((item, index) => convert(item, list.item(index), isForm))
    .filter((item) => item !== undefined);
}

function toObject(children: Map<string, Field>, shape: Shape, isForm: boolean): unknown {
  const branch = objectBranch(shape, (key, member) => {
    const field = children.get(key);
    return field?.children ?? (field && convert(field, member, isForm));
  });
  const result: Record<string, unknown> = {};
  for (const [key, field] of children) {
    if (key === "__proto__") continue;
    const member = branch?.member(key) ?? ANY;
    const value = convert(field, member, isForm);
    if (value !== undefined) result[key] = value;
    else if (branch?.required.has(key) && member.find("null")) result[key] = null;
  }
  if (!isForm || !branch) return result;
  for (const key of branch.required) {
    if (Object.hasOwn(result, key)) continue;
    const member = branch.member(key);
    if (member?.find("boolean")) result[key] = false;
    else if (member?.find("array")) result[key] = [];
    else if (member?.find("object") && member.branches.length === 1) {
      result[key] = toObject(new Map(), member, isForm);
    }
  }
  return result;
}
