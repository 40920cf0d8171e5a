// A table's version chooses its layout. The table here is made up, so that it can have two versions.

import { expect, test } from "vitest";
import { finish } from "../../../base/work.js";
import { textField, wordField } from "../../../emu/layout.js";
import { wordsOf } from "../../../emu/words.js";
import { recordField } from "../../../sysctl/tables/compound-fields.js";
import { encodeTable, HashedTable } from "../../../sysctl/tables/hashed-table.js";
import { decodeTable } from "../../../sysctl/tables/table-check.js";
import { TableFormat } from "../../../sysctl/tables/versions.js";

const layout = (version, entryWords, name, age) => ({
  version,
  headerWords: 8 * version,
  entryWords,
  entryLimit: 10,
  header: {},
  name,
  entry: recordField(0, { name, age }),
});

const NOT_STORED = { get: () => 0, set: () => undefined };
const VERSION_1 = layout(1, 4, textField(1, 8), NOT_STORED);
const VERSION_2 = layout(2, 8, textField(2, 8), wordField(1));
const OLD_RELEASE = new TableFormat("PET", "pet table", [VERSION_1]);
const NEW_RELEASE = new TableFormat("PET", "pet table", [VERSION_1, VERSION_2]);

const PETS = [
  { name: "Rex", age: 3 },
  { name: "Tom", age: 9 },
];
const RULES = {
  header: () => [],
  entry: () => [],
  join: (_, pets) => pets,
  *whole() {
    return [];
  },
};

const writtenBy = (format) => finish(encodeTable(format, {}, PETS));
const tom = (format, block) => new HashedTable(format, wordsOf(block)).find("Tom");

test("a new release reads and checks each version by its own layout", () => {
  const [old, current] = [writtenBy(OLD_RELEASE), writtenBy(NEW_RELEASE)];
  expect([old[1], current[1]]).toEqual([1, 2]);
  expect(tom(NEW_RELEASE, old)).toEqual({ name: "Tom", age: 0 });
  expect(tom(NEW_RELEASE, current)).toEqual({ name: "Tom", age: 9 });
  const checked = (block) => finish(decodeTable(NEW_RELEASE, RULES, block)).definition;
  expect(checked(old)).toEqual(PETS.map((pet) => ({ ...pet, age: 0 })));
  expect(checked(current)).toEqual(PETS);
});

test("an old release refuses the new version", () => {
  expect(() => tom(OLD_RELEASE, writtenBy(NEW_RELEASE))).toThrow(
    "The pet table is version 2, and this release reads up to version 1",
  );
});
