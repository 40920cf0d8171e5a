import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { checksumOf, correctOneBit } from "../../emu/disk/checksum.js";
import { MemoryDisk, RECORD_BYTES } from "../../emu/disk/disk.js";
import { Pack } from "../../emu/disk/pack.js";
import { Page } from "../../emu/disk/page.js";

const pageOf = (word) => {
  const page = new Page();
  page.set(7, word);
  return page;
};

function wordIn(file, number) {
  const page = new Page();
  file.read(number, page);
  return page.get(7);
}

async function packWith(...words) {
  const disk = new MemoryDisk();
  const pack = Pack.format(disk);
  const key = pack.vtoc.create();
  const file = pack.vtoc.open(key);
  for (const [number, word] of words.entries()) file.write(number, pageOf(word));
  await pack.commit();
  const reopened = async () => (await Pack.open(new MemoryDisk([...disk.records]))).vtoc.open(key);
  return { disk, pack, file, reopened };
}

test("the checksum is the CRC-32 that gzip uses", () => {
  const agrees = (bytes) => {
    const zipped = gzipSync(bytes);
    expect(checksumOf(bytes)).toBe(zipped.readUInt32LE(zipped.length - 8));
  };
  fc.assert(fc.property(fc.uint8Array({ maxLength: 300 }), agrees), { seed: 1 });
});

test("a record is its words as one stream of bits", () => {
  const word = fc.integer({ min: 0, max: 2 ** 36 - 1 });
  const packs = (first, second) => {
    const [page, again, bytes] = [new Page(), new Page(), Buffer.alloc(RECORD_BYTES)];
    page.set(1022, first);
    page.set(1023, second);
    page.pack(bytes);
    expect(BigInt(`0x${bytes.toString("hex")}`)).toBe((BigInt(first) << 36n) | BigInt(second));
    again.unpack(bytes);
    expect([again.get(1022), again.get(1023)]).toEqual([first, second]);
  };
  fc.assert(fc.property(word, word, packs), { seed: 2 });
});

test("what is written is not seen by a later boot until it is committed", async () => {
  const { pack, file, reopened } = await packWith(1, 2, 3);
  for (const word of [4, 5, 6]) file.write(1, pageOf(word));
  expect(wordIn(await reopened(), 1)).toBe(2);
  await pack.commit();
  expect(wordIn(await reopened(), 1)).toBe(6);
});

test("rewriting a page for ever does not grow the disk", async () => {
  const { disk, pack, file } = await packWith(1, 2);
  for (let word = 1; word < 200; word++) {
    file.write(0, pageOf(word));
    await pack.commit();
  }
  expect(disk.size()).toBeLessThanOrEqual(12);
});

test.each([0, 1])("losing label %i loses nothing", async (label) => {
  const { disk, pack, file, reopened } = await packWith(1);
  file.write(0, pageOf(9));
  await pack.commit();
  disk.records[label] = new Uint8Array(RECORD_BYTES);
  expect(wordIn(await reopened(), 0)).toBe(9);
});

test("a flipped bit is corrected, or else fails that page's read and no other's", async () => {
  const { disk, file, reopened } = await packWith(1, 2);
  disk.records[file.recordsHeld()[1]][4000] ^= 1;
  const again = await reopened();
  expect(wordIn(again, 1)).toBe(2);
  again.correctsBits = false;
  expect(() => wordIn(again, 1)).toThrow(/checksum/);
  expect(wordIn(again, 0)).toBe(1);
});

test("a full disk fails the commit, keeps the last one, and loses nothing once there is room", async () => {
  const { disk, pack, file, reopened } = await packWith(1);
  disk.write = () => {
    throw new Error("no space left");
  };
  file.write(0, pageOf(2));
  await expect(pack.commit()).rejects.toThrow(/no space left/);
  expect([wordIn(file, 0), wordIn(await reopened(), 0)]).toEqual([2, 1]);
  disk.write = MemoryDisk.prototype.write;
  await pack.commit();
  expect(wordIn(await reopened(), 0)).toBe(2);
});

test("any one flipped bit is corrected, and two are never mistaken for one", () => {
  const intact = Uint8Array.from({ length: RECORD_BYTES }, (_, index) => index * 7);
  const bit = fc.oneof(fc.nat(RECORD_BYTES * 8 - 1), fc.constantFrom(0, RECORD_BYTES * 8 - 1));
  const corrects = (bits) => {
    const bytes = intact.slice();
    for (const one of bits) bytes[one >> 3] ^= 1 << (one & 7);
    expect(correctOneBit(bytes, checksumOf(intact))).toBe(bits.length === 1);
    expect(checksumOf(bytes) === checksumOf(intact)).toBe(bits.length === 1);
  };
  fc.assert(fc.property(fc.uniqueArray(bit, { minLength: 1, maxLength: 2 }), corrects), {
    seed: 4,
    numRuns: 300,
  });
});

test("a reader's commit stays intact, and the disk stops growing once it is chosen", async () => {
  const { disk, pack, file } = await packWith(1, 2, 3);
  async function rewrite(times) {
    for (let time = 0; time < times; time++) {
      for (const page of [0, 1, 2]) file.write(page, pageOf(100 + time));
      await pack.commit();
    }
    return disk.records.length;
  }
  const hold = pack.holdForReader();
  const readOnly = Object.assign(new MemoryDisk(disk.records), { writable: false });
  const reader = await Pack.open(readOnly);
  await rewrite(2);
  hold.chosen();
  expect(await rewrite(5)).toBe(await rewrite(50));
  const held = reader.vtoc.open({ index: 0, uid: 1 });
  expect([0, 1, 2].map((page) => wordIn(held, page))).toEqual([1, 2, 3]);
  const busy = pack.records.freeMap.busyCount();
  hold.letGo();
  expect(pack.records.freeMap.busyCount()).toBeLessThan(busy / 3);
});
