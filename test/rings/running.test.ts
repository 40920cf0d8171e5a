import { expect, test } from "vitest";

import { wordsOf } from "../../emu/words.js";
import {
  decodeObject,
  encodeObject,
  encodeTables,
} from "../../rings/machine-code/object-segment.js";
import { projectAdmin } from "../../sysctl/gates.js";
import { tty } from "../../terminals/gates.js";
import { assembleAt, runProgram } from "../harness/programs.js";
import { bootSite } from "../harness/test-system.js";

const smithIn = async () => (await bootSite()).login("Smith ProgLing");

const labels = (count) => Array.from({ length: count }, (_, index) => `l${index}:`).join("\n");

function stepsOf(work) {
  for (let steps = 1; ; steps++) {
    const { done, value } = work.next();
    if (done) return { steps, value };
  }
}

test("the largest tables are stored and read in many steps", () => {
  const link = { segment: "other", symbol: "entry", addend: 1, modifier: 0 };
  const label = { name: "here", kind: "label", section: "text", offset: 0, parameters: [] };
  const tables = {
    statics: Float64Array.of(1, 2, 3),
    links: Array(2048).fill(link),
    definitions: Array(8192).fill(label),
  };
  const stored = stepsOf(encodeTables(tables));
  const words = encodeObject(new Float64Array(5), stored.value);
  const read = stepsOf(decodeObject(wordsOf(words), words.length));
  expect(read.value).toEqual({ ...tables, textWords: 5 });
  expect(Math.min(stored.steps, read.steps)).toBeGreaterThan(64);
});

test("an object that is replaced while the linker is reading it is read again", async () => {
  const smith = await smithIn();
  const { system } = smith;
  await assembleAt(smith, "small", "invoke ioa_, =s/small/");
  await assembleAt(smith, "big", `${labels(8000)}\ninvoke ioa_, =s/big/`);
  const small = system.inRingZero((hierarchy) => {
    const { words, count } = hierarchy.walk().branch(">udd>ProgLing>Smith>small").contents();
    return words.readBlock(0, count);
  });
  // From here on, each turn of the host runs one step of the process.
  system.clock.tick = 2;
  smith.send("big\r");
  await system.clock.settle(30);
  system.putWords(">udd>ProgLing>Smith>big", small);
  expect(await smith.expect(/^r /m)).toMatch(/^big\nsmall\n/);
});

test("a QUIT during the supervisor's work is taken, though the command next waits for input", async () => {
  const system = await bootSite();
  const jones = await system.login("Jones ProgLing");
  system.addCommand("ask", function* (context) {
    yield* context.call(projectAdmin.hash_password, "ProgLing", "secret");
    yield* context.call(tty.read_line, "", false);
  });
  system.cryptography.hold();
  await jones.type("ask");
  jones.send("\x03");
  await system.clock.settle();
  system.cryptography.release();
  expect(await jones.expect(/level 2/)).toMatch(/QUIT/);
  expect(await jones.run("start", "at last")).toBe("at last");
});

test("a validation level that a program sets ends with the program", async () => {
  const smith = await smithIn();
  await runProgram(smith, "invoke hcs_$set_validation_level, =9");
  expect(await smith.run("create after")).toBe("");
});

test("an argument may run across pages, and up to the very end of its segment", async () => {
  const smith = await smithIn();
  await smith.run("create from");
  const source = `lda =1030,dl; sta from$+1017; sta from$+2047
    invoke hcs_$create_segment, =s/to/, from$+1017, =4120
    invoke ioa_, =s/^d/, to$+1029
    invoke hcs_$create_segment, =s/past/, from$+2047, =0`;
  expect(await runProgram(smith, source)).toMatch(/^1030\nError: out_of_bounds/);
});

test("cv_dec_ takes every number that fits a word, and no other", async () => {
  const smith = await smithIn();
  await assembleAt(smith, "p", "temp n\ninvoke cv_dec_, ap|2,*, n\ninvoke ioa_, =s/^d/, n");
  for (const number of [-(2 ** 35), 0, 2 ** 35 - 1])
    expect(await smith.run(`p ${number}`)).toBe(`${number}`);
  for (const number of [-(2 ** 35) - 1, 2 ** 35, 2 ** 36, -(2 ** 36) - 1])
    expect(await smith.run(`p ${number}`)).toMatch(/not a number that fits/);
});

test("iox_$get_line takes no line that it has nowhere to put", async () => {
  const smith = await smithIn();
  for (const place of ["", ", <>sss>print>|0"]) {
    await assembleAt(smith, "p", `invoke iox_$get_line${place}`);
    expect(await smith.type("p")).toMatch(/Error: (bad_argument|ring_violation)/);
  }
});

test("debug neither stops in an execute-only segment nor steers it", async () => {
  const smith = await smithIn();
  await assembleAt(smith, "secret", "drl\ninvoke ioa_, =s/got past/");
  await smith.run("set_acl secret e; secret");
  await smith.type("debug");
  expect(await smith.type("b 7")).toMatch(/No access to read/);
  expect(await smith.type("set ic 7")).toMatch(/No access to read/);
  expect(await smith.type("c")).toMatch(/Error: derail/);
});

test("debug takes any label, and sets ic only within the running segment", async () => {
  const smith = await smithIn();
  await assembleAt(smith, "p", "nop\npart.two: nop");
  await smith.type("debug p");
  expect(await smith.type("set ic sp|6")).toMatch(/must be in the running segment/);
  expect(await smith.type("b part.two", "c")).toMatch(/Breakpoint\.\np\|7 \(part\.two\)/);
});
