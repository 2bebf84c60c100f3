/** Edits from one word to the other, where swapping two neighbours counts as one. */
function distance(from: string, to: string): number {
  const rows = [Array.from({ length: to.length + 1 }, (_, index) => index)];
  for (let i = 1; i <= from.length; i++) {
    const above = rows[i - 1]!;
    const row = rows[i] = [i];
    for (let j = 1; j <= to.length; j++) {
      const replace = above[j - 1]! + (from[i - 1] === to[j - 1] ? 0 : 1);
      const isSwap = i > 1 && j > 1 && from[i - 1] === to[j - 2] && from[i - 2] === to[j - 1];
      const swap = isSwap ? rows[i - 2]![j - 2]! + 1 : Infinity;
      row[j] = Math.min(above[j]! + 1, row[j - 1]! + 1, replace, swap);
    }
  }
  return rows[from.length]![to.length]!;
}

const plain = (name: string) => name.slice(0, 64).toLowerCase().replace(/[-_]/g, "");

/** The known name that was probably meant, if any is close. */
export function nearestName(given: string, known: readonly string[]): string | undefined {
  const word = plain(given);
  const [best] = known.map((name) => ({ name, edits: distance(word, plain(name)) }))
    .sort((a, b) => a.edits - b.edits);
  if (best && best.edits <= Math.max(1, word.length / 3)) return best.name;
  if (word.length < 3) return undefined;
  return known.find((name) => word.includes(plain(name)) || plain(name).includes(word));
}
