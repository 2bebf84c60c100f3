import type { ColumnType } from "@crax/db";
import type { Notation } from "./notation.ts";

/** Thousands in threes, or in India's twos before the last three, with one mark throughout. */
const GROUPED = /^[1-9]\d{0,2}(\D)(?:(?:\d{3}\1)*|(?:\d{2}\1)+)\d{3}$/;
const NUMBER = /^([+-]?)([\d.,'’ ]+)(e[+-]?\d{1,3})?$/i;

/** East Asian keyboards type digits and signs in full width. */
function narrowed(text: string): string {
  return text.replace(/[！-～]/g, (wide) => wide.normalize("NFKC"));
}

/** Accounts write a loss as "(5)" or "5-", and typesetters with a longer dash. */
function withLeadingSign(text: string): string {
  return text.replace(/\s/g, " ").replace(/^[−–]/, "-").replace(/^\((.*)\)$|^(.*)-$/, "-$1$2");
}

function notation(label: string, mark: string): Notation {
  return {
    label,
    read(text) {
      const [, sign, digits, exponent = ""] = NUMBER.exec(withLeadingSign(narrowed(text))) ?? [];
      if (!digits || !/\d/.test(digits)) return undefined;
      const [whole = "", fraction = "", more] = digits.split(mark);
      const isWhole = /^\d*$/.test(whole) || !exponent && GROUPED.test(whole);
      if (!isWhole || more !== undefined || /\D/.test(fraction)) return undefined;
      const unsigned = (whole.replace(/\D/g, "") || "0") + (fraction && `.${fraction}`);
      return (sign === "-" ? "-" : "") + unsigned + exponent;
    },
  };
}

const POINT = notation("Decimal point", ".");
const COMMA = notation("Decimal comma", ",");

/**
 * "1.234" may be a thousand and more. It is in no doubt only where this site's export could have
 * written it: `exported` is then the separator that the file and the export share.
 */
export function numberNotations(
  texts: string[],
  { kind, scale = 3 }: ColumnType,
  exported: string | undefined,
): Notation[] {
  const [own, foreign] = exported === ";" ? [COMMA, /\.|,.*,/] : [POINT, /,|\..*\./];
  const hasThreePlaces = kind === "float" || kind === "decimal" && scale === 3;
  const isAsExported = exported && hasThreePlaces && !texts.some((text) => foreign.test(text));
  return isAsExported ? [own] : [POINT, COMMA];
}

/** Gives nothing for the likes of "1.23457E+11", a spreadsheet's rounding of twelve digits. */
export function withoutExponent(number: string): string | undefined {
  const [, sign, whole, fraction = "", power] = /^(-?)(\d+)(?:\.(\d+))?e(.+)$/i.exec(number) ?? [];
  if (!whole || !power) return number;
  const point = whole.length + Number(power);
  if (point >= 12 && Number(power) > fraction.length) return undefined;
  const digits = "0".repeat(Math.max(1 - point, 0)) + (whole + fraction).padEnd(point, "0");
  const at = Math.max(point, 1);
  return sign + digits.slice(0, at) + (at < digits.length ? `.${digits.slice(at)}` : "");
}
