/** A seeded generator, so that a failing property test fails the same way again. */
export function seededRandom(seed) {
  let state = seed >>> 0;
  const fraction = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const integer = (min, max) => min + Math.floor(fraction() * (max - min + 1));
  const pick = (items) => items[integer(0, items.length - 1)];
  return {
    integer,
    pick,
    chance: (probability) => fraction() < probability,
    list: (min, max, make) => Array.from({ length: integer(min, max) }, (_, index) => make(index)),
  };
}
