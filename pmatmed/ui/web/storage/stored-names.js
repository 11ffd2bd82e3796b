// Browsers hold records that earlier releases wrote, so a renamed field keeps its old spelling in
// storage and in the history. Every record with such a field is read and written through here.

const STORED_AS = { document_id: "epoch", for_document: "of", snapshot: "kept" };

/** @param {string[][]} pairs @returns {(record: object | null) => any} Renames top-level keys. */
function renaming(pairs) {
  const names = new Map(pairs.map(([from, to]) => [from, to]));
  return (record) =>
    Object.fromEntries(Object.entries(record ?? {}).map(([k, v]) => [names.get(k) ?? k, v]));
}

export const toStored = renaming(Object.entries(STORED_AS));
export const fromStored = renaming(Object.entries(STORED_AS).map((pair) => pair.toReversed()));
