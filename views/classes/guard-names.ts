const GUARDS = ["loginRequired", "staffOnly", "superuserOnly"] as const;
const SUBJECTS = { login: GUARDS[0], staff: GUARDS[1], superuser: GUARDS[2] } as const;
const DEMAND = "(?:require[ds]?|only)";
const SUBJECT = "(?:is)?(login|staff|superuser)(?:s|members?)?";
/** The guards' words in another order or form: `requireLogin`, `staff_member_required`. */
const REPHRASED = new RegExp(`^(?:${DEMAND}${SUBJECT}|${SUBJECT}${DEMAND})$`);

/** Whether at most `edits` insertions, deletions and replacements turn one text into the other. */
function isWithin(a: string, b: string, edits: number): boolean {
  if (edits < 0 || Math.abs(a.length - b.length) > edits) return false;
  if (a === "" || b === "") return true;
  const [restOfA, restOfB] = [a.slice(1), b.slice(1)];
  if (a[0] === b[0]) return isWithin(restOfA, restOfB, edits);
  return isWithin(restOfA, b, edits - 1) || isWithin(a, restOfB, edits - 1) ||
    isWithin(restOfA, restOfB, edits - 1);
}

/** The guard that a member was probably meant to be. A method may be named like a phrase. */
function guardMeantBy(name: string, isMethod: boolean): typeof GUARDS[number] | undefined {
  const letters = name.toLowerCase().replace(/[^a-z]/g, "");
  const guard = GUARDS.find((each) => isWithin(letters, each.toLowerCase(), isMethod ? 0 : 2));
  if (guard || isMethod) return guard;
  const [, first, second] = REPHRASED.exec(letters) ?? [];
  return SUBJECTS[(first ?? second) as keyof typeof SUBJECTS];
}

/**
 * Throws if a view class, or an instance, has a member that looks like a guard and is none, since
 * that would leave the view open. Where the guard itself is on, nothing is at risk.
 */
export function checkGuardNames(holder: object, view: { readonly name: string }): void {
  for (let owner = holder; owner; owner = Object.getPrototypeOf(owner)) {
    for (const [name, { value, get }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      const guard = (value || get) && guardMeantBy(name, typeof value === "function");
      if (!guard || name === guard || Reflect.get(view, guard)) continue;
      throw new TypeError(
        `Cannot use view ${view.name}: "${name}" is no guard; write "static ${guard} = true"`,
      );
    }
  }
}
