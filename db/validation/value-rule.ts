import { FieldValueError } from "../errors.ts";
import { canonical } from "../values/canonical.ts";
import { encodeStored } from "../values/encode.ts";
import { decimalDigits, engineProblem, integerRange, type Limited } from "./limits.ts";
import { MISSING, refusal, type Rule } from "./rule.ts";
import { typeKeywords } from "./type-keywords.ts";
import type { Verdict } from "./types.ts";
import { fromWire, toBase64 } from "./wire.ts";

/** What a person should enter in place of a value that the model refuses. */
function advice(limited: Limited, value: unknown): string {
  const { kind, length = Infinity, values, precision } = limited.column;
  switch (kind) {
    case "string":
    case "text":
    case "other":
      if (typeof value !== "string") return "Enter text";
      return value.includes("\0") || !value.isWellFormed()
        ? "This holds a character that cannot be stored"
        : `Use at most ${length} characters`;
    case "integer":
    case "bigint":
      if (typeof value !== "bigint" && !Number.isInteger(value)) return "Enter a whole number";
      return `Enter a whole number from ${integerRange(limited).join(" to ")}`;
    case "decimal": {
      if (precision === undefined) return "Enter a number such as 12.5, with at most 15 digits";
      const [whole, fraction] = decimalDigits(limited);
      return `Enter a number with at most ${whole} digits before the point and ${fraction} after it`;
    }
    case "enum":
      return `Choose one of ${values!.map((member) => JSON.stringify(member)).join(", ")}`;
    default:
      return ADVICE[kind];
  }
}

const ADVICE = {
  float: "Enter a number",
  boolean: "Choose true or false",
  date: "Enter a date such as 2026-12-31, in the years 1000 to 9999",
  datetime: "Enter a date and time such as 2026-12-31T09:30:00Z, in the years 1000 to 9999",
  time: "Enter a time such as 09:30",
  uuid: "Enter a UUID",
  json: "Enter valid JSON",
  bytes: "Send a file, or its bytes in base64",
  array: "Send a list",
};

function passes(check: () => unknown): boolean {
  try {
    check();
    return true;
  } catch (error) {
    if (error instanceof FieldValueError) return false;
    throw error;
  }
}

/** The kinds whose text has several spellings, of which a read gives one. */
const RESPELLED = ["decimal", "uuid", "time"];

/** Takes what each engine will store, by the very checks that a write makes. */
export function writtenRule(limited: Limited, { refusesBlank }: { refusesBlank: boolean }): Rule {
  const { column, engines } = limited;

  function judge(value: unknown): Verdict {
    if (!engines.every((engine) => passes(() => encodeStored(engine, column, value)))) {
      return refusal(advice(limited, value));
    }
    const problem = engineProblem(limited, value);
    if (problem) return refusal(problem);
    if (!RESPELLED.includes(column.kind)) return { value };
    return { value: canonical(column, value, { engine: engines[0]!, isStored: true }) };
  }

  return {
    validate(sent) {
      const isBlank = refusesBlank && typeof sent === "string" && sent.trim() === "";
      if (sent === null || sent === undefined || isBlank) return MISSING;
      if (column.kind === "bytes" && sent instanceof Blob) {
        return sent.arrayBuffer().then((buffer) => judge(new Uint8Array(buffer)));
      }
      return judge(fromWire(column.kind, sent));
    },
    describe: () => ({
      ...typeKeywords(limited, { hasLimits: true }),
      ...refusesBlank && { minLength: 1 },
    }),
  };
}

/** Takes whatever a read may give, which another program may have stored beyond Crax's limits. */
export function shownRule(limited: Limited): Rule {
  const { column, engines } = limited;
  return {
    validate(given) {
      if (given === undefined || given === null && column.kind !== "json") return MISSING;
      const value = fromWire(column.kind, given);
      const isHeld = column.kind === "json" ||
        engines.some((engine) =>
          passes(() => canonical(column, value, { engine, isStored: false }))
        );
      if (!isHeld) return refusal(advice(limited, value));
      return { value: value instanceof Uint8Array ? toBase64(value) : value };
    },
    describe: () => typeKeywords(limited, { hasLimits: false }),
  };
}
