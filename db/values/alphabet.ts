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
  ґ: "г",
  ј: "и\u{10ffff}\u{10ffff}",
};

/** Letters that follow all words with another letter, though their code points are far from it. */
const FOLLOWERS = "iı nŋ qĸ tŧ дђ еє зѕ иі лљ нњ тћ чџ";
for (const [letter, follower] of FOLLOWERS.split(" ").map((pair) => [...pair])) {
  SPELLINGS[follower!] = `${letter}\u{10ffff}`;
}

const WEIGHED = new RegExp(`[ \\p{P}\\p{S}${Object.keys(SPELLINGS).join("")}]`, "gu");

function weigh(character: string): string {
  const at = SIGNS.indexOf(character);
  if (at >= 0) return String.fromCharCode(2 + at);
  return SPELLINGS[character] ?? String.fromCharCode(2 + SIGNS.length) + character;
}

/** Text whose order by code point is a dictionary's: by letters, and then by their accents. */
export function alphabeticalKey(text: string): string {
  const lower = lowercase(text);
  const letters = lowercase(lower.normalize("NFKD")).replaceAll("и\u0306", "й")
    .replace(/[\u0300-\u036f]/g, "").replace(WEIGHED, weigh);
  return `${letters}\x01${lower}`;
}
