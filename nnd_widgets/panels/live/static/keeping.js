// Keep the reader's settings in the cell's metadata. Python makes the record: see memory.py.
import { findCell } from "./cell.js";

// The notebook may hand back an object with its keys in another order.
function canonical(value) {
  const sorted = (_, each) =>
    each?.constructor === Object ? Object.entries(each).sort(([a], [b]) => (a < b ? -1 : 1)) : each;
  return JSON.stringify(value ?? null, sorted);
}

// Returns false if there is a record and nowhere to keep it.
export function keepRecord(model, { cell: id, key, place, record }) {
  const cell = findCell(model, id);
  if (!cell) return !record;
  const { [place]: kept, ...others } = cell.getMetadata(key) ?? {};
  if (canonical(kept) === canonical(record)) return true;
  const records = record ? { ...others, [place]: record } : others;
  if (Object.keys(records).length > 0) cell.setMetadata(key, records);
  else cell.deleteMetadata(key);
  return true;
}
