import type { Branch, Shape } from "../schemas/shape.ts";

/** The alternative that an object means, going by its literal members and then by its keys. */
export function objectBranch(
  shape: Shape,
  read: (key: string, member: Shape) => unknown,
): Branch | undefined {
  if (shape.branches.length === 1) return shape.find("object");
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
