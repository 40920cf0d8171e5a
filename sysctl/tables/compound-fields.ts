// Fields that are built from other fields.
//
// A field (see emu/layout.ts) reads and writes one value at a fixed place in a run of words. The
// functions here combine fields, so that a whole object or list is read or written in one step.

import type { Field } from "../../emu/layout.js";

/** A set of fields, with one field for each property of `Value`. */
export type Fields<Value> = { readonly [Key in keyof Value]: Field<Value[Key]> };

/** Returns a field for an object stored at word `offset`. The inner fields count from that word. */
export function recordField<Value extends object>(
  offset: number,
  fields: Fields<Value>,
): Field<Value> {
  const keys = Object.keys(fields) as (keyof Value)[];
  return {
    get(words, base) {
      const record = {} as Value;
      for (const key of keys) record[key] = fields[key].get(words, base + offset);
      return record;
    },
    set(words, base, record) {
      for (const key of keys) fields[key].set(words, base + offset, record[key]);
    },
  };
}

/**
 * Returns a field for a list, stored as a count followed by room for `limit` items of `itemWords`
 * words each. A count above `limit` is read as `limit`, so that a bad table cannot make its reader
 * go past the end of the list.
 */
export function listField<Item>(
  offset: number,
  limit: number,
  itemWords: number,
  item: Field<Item>,
): Field<readonly Item[]> {
  const itemOffset = (index: number): number => offset + 1 + index * itemWords;
  return {
    get(words, base) {
      const length = Math.min(words.get(base + offset), limit);
      return Array.from({ length }, (_, index) => item.get(words, base + itemOffset(index)));
    },
    set(words, base, items) {
      if (items.length > limit) throw new RangeError(`${items.length} items exceed ${limit}`);
      words.set(base + offset, items.length);
      for (const [index, value] of items.entries()) {
        item.set(words, base + itemOffset(index), value);
      }
    },
  };
}
