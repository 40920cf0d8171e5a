// Tests each limit of the assembler with a program that reaches it, and one that exceeds it by one.

import { expect, test } from "vitest";
import { assemble } from "../../commands/alm/assembler.js";
import { built, compile, program } from "../commands/alm/assembling.js";
import { driving } from "../sysctl/master-files/compiling.js";
import { expectEdge, lines, pathOf } from "./edges.js";

const { errors } = driving((body) => assemble(program(body)));
const x = (count) => "x".repeat(count);

// The program has one segdef of its own, and a stack frame's temps begin at word 32.
test.each([
  ["a statement", 1024, (n) => `label: lda${"1".padStart(n - 3)} " ${x(2000)}`, /at most 1,024 c/],
  ["a name", 32, (n) => `${x(n)}: segdef ${x(n)}`, /at most 32 characters/],
  ["a name in another segment", 32, (n) => `lda a$${x(n)}`, /at most 32 characters/],
  ["another segment's pathname", 168, (n) => `lda <${pathOf(n)}>|1`, /at most 168 characters/],
  ["an ACC string", 511, (n) => `acc /${x(n)}/`, /at most 511 characters/],
  ["an ACC literal", 511, (n) => `save; invoke ioa_, =s/${x(n)}/`, /at most 511 characters/],
  ["a padded string", 4096, (n) => `aci /ab/,${n}`, /to 4,096, not 4,097/],
  ["a call's arguments", 64, (n) => `save; invoke ioa_${",=1".repeat(n)}`, /at most 64 arguments/],
  ["a gate's arguments", 64, (n) => `gate g(in${",out".repeat(n - 1)}); g: nop`, /at most 64 arg/],
  ["an offset above a base", 16_383, (n) => `lda bp|${n}`, /-16,384 to 16,383/],
  ["an offset below a base", 16_384, (n) => `lda bp|-${n}`, /-16,384 to 16,383/],
  ["a frame of temps", 16_376, (n) => `temp t(${n - 32}); save`, /at most 16,376 words/],
  ["a frame that is asked for", 16_376, (n) => `save ${n}`, /to 16,376, not 16,377/],
  ["static storage", 12_000, (n) => `use static; bss ${n}`, /at most 12,000 words/],
  ["links", 2048, (n) => lines(n, (at) => `lda a$+${at}`), /at most 2,048 links/],
  ["segdefs", 8192, (n) => lines(n - 1, (at) => `s${at}: segdef s${at}`), /at most 8,192 def/],
  ["a repeat's tally", 256, (n) => `rpt ${n},1; lda 0,x1`, /to 256, not 257/],
  ["a tally word's count", 4096, (n) => `tally 0,${n},0`, /to 4,096, not 4,097/],
  ["a vfd field", 36, (n) => `vfd ${n}/1`, /1 to 36/],
])("%s may reach %i, and no more", (_, limit, sourceFor, refusal) =>
  expectEdge(errors, limit, sourceFor, refusal),
);

test("the linker takes an object with the most static storage, links and definitions at once", () => {
  const object = built(
    `${lines(2048, (at) => `lda a$+${at}`)}${lines(8191, (at) => `s${at}: segdef s${at}`)}dropped: use static; bss 12000`,
  );
  expect([object.statics.length, object.links.length]).toEqual([12_000, 2048]);
  expect(object.definitions.map(({ kind }) => kind)).toEqual(Array(8192).fill("segdef"));
});

test("an object may fill its 256K words, tables and all, and no more", () => {
  const sizeWith = (words) => compile(program(`bss ${words}`)).value.object.length;
  const room = 262_144 - sizeWith(0);
  expect(sizeWith(room)).toBe(262_144);
  expectEdge(errors, room, (words) => `bss ${words}`, /256K words/);
});

test("a listing may fill its segment, and with one more character is cut short", () => {
  const comments = `" ${x(1000)}\n`.repeat(990);
  const listingWith = (length) => built(`${comments}" ${x(length)}`).listing;
  const room = 1_048_576 - listingWith(1).length + 1;
  expect(listingWith(room).length).toBe(1_048_576);
  expect(listingWith(room + 1).slice(-100)).toMatch(/\nThe listing stops here.*\n$/);
});
