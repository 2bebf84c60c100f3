import { LENIENT } from "../../schemas/keywords.ts";
import { isObject, type Shape } from "../../schemas/shape.ts";
import { objectBranch } from "../alternatives.ts";
import { toBigInt, toDate } from "../scalars.ts";

type Key = string | number;

/** Gives the number at a path as it was written. */
export type SourceFinder = (path: readonly Key[]) => string;

/** Makes the dates and big integers that a shape asks for, since JSON cannot hold them. */
export function revive(root: unknown, rootShape: Shape, sourceAt: SourceFinder): unknown {
  const path: Key[] = [];

  function visit(value: unknown, shape: Shape): unknown {
    if (typeof value === "string" && !shape.find("string")) {
      return (shape.find("date") && toDate(value)) ?? (shape.find("bigint") && toBigInt(value)) ??
        value;
    }
    if (typeof value === "number") return fromNumber(value, shape, () => sourceAt(path));
    if (!isObject(value)) return value;
    if (Array.isArray(value)) {
      const list = shape.find("array");
      for (let index = 0; list && index < value.length; index++) {
        value[index] = visitAt(index, value[index], list.item(index));
      }
      return value;
    }
    const branch = objectBranch(shape, (key) => value[key]);
    for (const key in branch && value) {
      const member = branch!.member(key);
      if (member) value[key] = visitAt(key, value[key], member);
    }
    return value;
  }

  function visitAt(key: Key, value: unknown, shape: Shape): unknown {
    path.push(key);
    const result = visit(value, shape);
    path.pop();
    return result;
  }

  return visit(root, rootShape);
}

function fromNumber(value: number, shape: Shape, source: () => string): unknown {
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) {
    const isBig = Number.isInteger(value) && shape.find("bigint") && !shape.find("number");
    return isBig ? BigInt(value) : value;
  }
  if (shape.find("bigint")) {
    // Text with a fraction is refused even by a schema that coerces.
    return exactInteger(source()) ?? (shape.find("number") ? value : source());
  }
  // A rounded integer is a wrong one. As a big integer it is refused, or coerced to its digits.
  const needsDigits = shape.branches.every(({ kind, keywords }) =>
    kind === "null" || kind === "string" && LENIENT in keywords ||
    keywords.type === "integer" && !(Math.abs(value) > Number(keywords.maximum))
  );
  const exact = needsDigits ? toBigInt(source()) : undefined;
  if (exact === undefined) return value;
  return Number.isFinite(value) && exact === BigInt(value) && !shape.find("string") ? value : exact;
}

/** So that a few characters cannot stand for a huge number. */
const MAX_POWER = 40;

function exactInteger(source: string): bigint | undefined {
  const [, whole, fraction = "", power = "0"] = /^(-?\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(source)!;
  const digits = whole + fraction;
  const end = whole!.length + Number(power);
  if (Number(power) > MAX_POWER || /[1-9]/.test(digits.slice(end))) return undefined;
  return toBigInt(digits.slice(0, end).padEnd(end, "0"));
}
