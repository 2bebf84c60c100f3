import { type Branch, isObject, type Shape } from "../schemas/shape.ts";
import { toBigInt, toDate } from "./scalars.ts";

/** Makes the dates and big integers that a shape asks for, since JSON cannot hold them. */
export function revive(value: unknown, shape: Shape): unknown {
  if (typeof value === "string" && !shape.find("string")) {
    return (shape.find("date") && toDate(value)) ?? (shape.find("bigint") && toBigInt(value)) ??
      value;
  }
  if (Number.isSafeInteger(value) && shape.find("bigint") && !shape.find("number")) {
    return BigInt(value as number);
  }
  if (Array.isArray(value)) {
    const list = shape.find("array");
    return list ? value.map((item, index) => revive(item, list.item(index))) : value;
  }
  if (!isObject(value)) return value;
  const branch = objectBranch(shape, (key) => value[key]);
  for (const key of Object.keys(value)) {
    const member = branch?.member(key);
    if (member) value[key] = revive(value[key], member);
  }
  return value;
}

/** The alternative that an object means, going by its literal members and then by its keys. */
export function objectBranch(
  shape: Shape,
  read: (key: string, member: Shape) => unknown,
): Branch | undefined {
  const options = shape.branches.filter((branch) => branch.kind === "object");
  if (options.length < 2) return options[0];
  const scores = options.map((branch) => {
    let score = 0;
    for (const [key, member] of branch.properties) {
      const value = read(key, member);
      if (value === undefined) score -= branch.required.has(key) ? 1 : 0;
      else if (member.branches.every(({ values }) => values?.includes(value) === false)) {
        score -= 1000;
      } else score++;
    }
    return score;
  });
  return options[scores.indexOf(Math.max(...scores))];
}
