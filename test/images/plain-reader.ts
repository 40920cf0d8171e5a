// A second reader of images, written from docs/image-format.md. It shares no code with the system.

import { crc32 } from "node:zlib";

const RECORD = 4608;
const POWERS = Array.from({ length: 37 }, (_, power) => 2 ** power);
const bits = (word, first, width) => Math.floor(word / POWERS[36 - first - width]) % POWERS[width];
const upper = (word) => bits(word, 0, 18);
const lower = (word) => bits(word, 18, 18);

const bytesIn = (words) =>
  Buffer.from(words.flatMap((word) => [0, 9, 18, 27].map((first) => bits(word, first, 9))));
const text = (words, at, count) =>
  bytesIn(words.slice(at, at + count))
    .toString()
    .replace(/\0.*/s, "");

function newestLabel(image) {
  const [label] = [0, 1]
    .map((record) => image.subarray(record * RECORD, (record + 1) * RECORD))
    .filter((copy) => copy.toString("latin1", 0, 8) === "MX645IMG" && copy.readUInt32BE(8) === 1)
    .filter((copy) => crc32(copy.subarray(0, 4604)) === copy.readUInt32BE(4604))
    .sort((one, other) => other.readUInt32BE(12) - one.readUInt32BE(12));
  return (at) => [0, 4, 8].map((field) => label.readUInt32BE(at + field));
}

/** Returns every entry by its pathname, and the records that the image uses. */
export function readImage(image) {
  const used = [];
  const page = (record, checksum) => {
    if (record === 0) return Array(1024).fill(0);
    used.push(record);
    const bytes = image.subarray(record * RECORD, (record + 1) * RECORD);
    if (crc32(bytes) !== checksum) throw new Error(`record ${record} is damaged`);
    return Array.from({ length: 1024 }, (_, index) => {
      const five = bytes.readUIntBE(Math.floor(index * 4.5), 5);
      return index % 2 === 0 ? Math.floor(five / 16) : five % 2 ** 36;
    });
  };
  const file = (pages, record, checksum) => {
    const map = pages > 1 ? page(record, checksum) : [record, checksum];
    const records = Array.from({ length: pages }, (_, index) => map[index * 2]);
    return {
      records,
      words: [].concat(...records.map((one, index) => page(one, map[index * 2 + 1]))),
    };
  };

  const fileAt = newestLabel(image);
  const vtoc = file(...fileAt(32)).words;
  const vtocRecords = [...used];
  const stored = (index) =>
    file(upper(vtoc[index * 4 + 1]), ...vtoc.slice(index * 4 + 2).slice(0, 2));

  const entries = new Map();
  function visit(words, cell, parent, own?) {
    const chain = (first, next) => (first === 0 ? [] : [first, ...chain(next(first), next)]);
    const small = (first) => chain(first, (one) => upper(words[one]));
    const [head, , cells, index, , length, modified, quota, quotaUsed] = words.slice(cell);
    const kind = [undefined, "segment", "directory", "link"][bits(head, 0, 3)];
    const names = small(upper(cells)).map((one) => text(words, one + 2, 8));
    const path = parent === undefined ? ">" : `${parent.replace(/>$/, "")}>${names[0]}`;
    const entry = { kind, names, author: text(words, cell + 9, 9), modified };
    if (kind === "link") {
      entries.set(path, { ...entry, target: text(words, lower(cells), 42) });
      return;
    }
    const temporary = bits(head, 3, 1) === 1;
    const contents = own ?? (temporary ? { records: [], words: [] } : stored(index));
    entries.set(path, {
      ...entry,
      temporary,
      systemCharged: bits(head, 4, 1) === 1,
      quotaFromAbove: bits(head, 5, 1) === 1,
      brackets: [18, 24, 30].map((first) => bits(head, first, 6)),
      acl: small(lower(cells)).map((one) => ({
        name: text(words, one + 1, 9),
        mode: bits(words[one], 32, 4),
        fromSat: bits(words[one], 18, 1) === 1,
      })),
      records: contents.records,
      ...(kind === "segment" ? { length, words: contents.words } : { quota, quotaUsed }),
    });
    if (kind !== "directory" || contents.words.length === 0) return;
    for (let one = upper(contents.words[2]); one !== 0; one = lower(contents.words[one + 1]))
      visit(contents.words, one, path);
  }
  const root = stored(0);
  visit(root.words, 272, undefined, root);

  const reached = [...used];
  const listed = file(...fileAt(44)).words.flatMap((word, index) =>
    Array.from({ length: word === 0 ? 0 : 32 }, (_, bit) => index * 32 + bit).filter(
      (_, bit) => bits(word, 35 - bit, 1) === 1,
    ),
  );
  return { entries, records: used, vtocRecords, reached, listed };
}
