import { isBlank } from "../binding/fields/blanks.ts";
import type { FormErrors, FormValues } from "../errors.ts";
import { BLANK_IS_DEFAULT, stringify } from "../schemas/keywords.ts";
import type { Shape } from "../schemas/shape.ts";
import { memberOf } from "./texts.ts";

/**
 * Adds a message for each input that the user cleared and that only an insert would fill in. An
 * update would keep the old value, and the page would say that it was saved.
 */
export function checkCleared(
  shape: Shape,
  { initial, values }: { initial: unknown; values: FormValues },
  errors: FormErrors,
): void {
  for (const [name, member] of shape.find("object")?.properties ?? []) {
    const [shown, sent] = [memberOf(initial, name), values[name]];
    if (shown == null || sent === undefined || !member.has(BLANK_IS_DEFAULT)) continue;
    const isDefault = member.branches.some(({ keywords }) =>
      "default" in keywords && stringify(keywords.default) === stringify(shown)
    );
    if (!isDefault && [sent].flat().every(isBlank)) errors[name] ??= ["This field is required"];
  }
}
