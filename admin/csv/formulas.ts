// `escape_formulas` of csv-stringify would turn the decimal "-5" into text, and cannot be undone:
// it writes both `=1` and `'=1` as `'=1`.

/** What a spreadsheet may run, after any apostrophes that an import would take for the guard. */
const FORMULA = /^'*(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
const NEGATIVE_NUMBER = /^-\d+(?:[.,]\d+)?(?:e[+-]?\d+)?$/;

/** Puts an apostrophe before what a spreadsheet would take for a formula. */
export function guardFormula(text: string): string {
  return FORMULA.test(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text;
}

/** Takes off that apostrophe, and no other. */
export function unguardFormula(text: string): string {
  return text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text;
}
