// Finds the rows and columns of one answer from the server in the next, where they may have moved.

export const isNumber = (text) => /^-?\d+(\.\d+)?%?$/.test(text);

// Each of `keys` gives a text for an old item and for a new one. Two are paired if they alone have the same text, and
// later keys try those that are left. Nothing is guessed: an item that cannot be told from another gets no partner.
// It returns the old partner of each new item that has one.
export function pairUp(olds, news, keys) {
  const partners = new Map();
  for (const [ofOld, ofNew = ofOld] of keys) {
    const [before, after] = [byKey(olds, ofOld), byKey(news, ofNew)];
    for (const [key, one] of after) if (key !== null && one && before.get(key)) partners.set(one, before.get(key));
    const taken = new Set(partners.values());
    [olds, news] = [olds.filter((one) => !taken.has(one)), news.filter((one) => !partners.has(one))];
  }
  return partners;
}

// A key that several items have leads to none of them.
function byKey(items, keyOf) {
  const found = new Map();
  for (const item of items) {
    const key = keyOf(item);
    found.set(key, found.has(key) ? null : item);
  }
  return found;
}

// What says which record a row is, when some of its cells have changed. People and projects have a name. Elsewhere
// it is all but the figures, and the first two cells always count, since they may be ids.
export function identity(table, cells) {
  if (table === "experts" || table === "projects") return cells[0] || null;
  return JSON.stringify(cells.map((cell, at) => (at > 1 && isNumber(cell) ? "" : cell)));
}
