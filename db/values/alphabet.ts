import { lowercase } from "../schema/lowercase.ts";

/** ASCII's signs in Unicode's order, which puts them all before digits and letters. */
const SIGNS = " _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$";

/** Letters that Unicode does not take apart into a plain letter and an accent. */
const SPELLINGS: Record<string, string> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  đ: "d",
  ð: "d",
  ħ: "h",
  ł: "l",
  ı: "i\uffff",
};

function weigh(character: string): string {
  const at = SIGNS.indexOf(character);
  if (at >= 0) return String.fromCharCode(2 + at);
  return SPELLINGS[character] ?? String.fromCharCode(2 + SIGNS.length) + character;
}

/** Text whose order by code point is a dictionary's: by letters, and then by their accents. */
export function alphabeticalKey(text: string): string {
  const lower = lowercase(text);
  const letters = lowercase(lower.normalize("NFKD")).replaceAll("и\u0306", "й")
    .replace(/[\u0300-\u036f]/g, "").replace(/[ \p{P}\p{S}ßæœøđðħłı]/gu, weigh);
  return `${letters}\x01${lower}`;
}
