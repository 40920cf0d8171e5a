// Fields that are made of other fields, so that a whole record is read or written in one step.

import type { Field } from "../../emu/layout.js";

/** A field for each property of `Value`. */
export type Fields<Value> = { readonly [Key in keyof Value]: Field<Value[Key]> };

/** A record that begins at word `offset`. Its own fields count from there. */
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
 * A word that holds a count, then room for `limit` items of `itemWords` each. A count that is too
 * great is read as `limit`, so that no table can lead its reader outside the list.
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
