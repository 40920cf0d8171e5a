import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { disassemble } from "../../../emu/cpu/disassembler.js";
import { numberFromDouble } from "../../../emu/cpu/floating-format.js";
import { instructionWord, MODIFIERS } from "../../../emu/cpu/instruction.js";
import { OPCODES } from "../../../emu/cpu/opcodes.js";
import { DEFINITION_LIMIT } from "../../../rings/machine-code/object-segment.js";
import { accWords } from "../../../rings/machine-code/stored-values.js";
import { built, codeOf, compile, inOctal, objectOf } from "./assembling.js";

const NOP = "000000011000";

test.each([
  ["oct 1,777777777777,-1", "000000000001 777777777777 777777777777"],
  ["dec 10, -2, 68719476735", "000000000012 777777777776 777777777777"],
  ["dec 1.0,-1.,.5,0.0,1e1", "002400000000 001000000000 000400000000 400000000000 010500000000"],
  ["dec 1\npair: dec 1d0\narg pair", `000000000001 ${NOP} 002400000000 000000000000 000002000000`],
  ["one: dec 1,1d0\narg one", `000000000001 ${NOP} 002400000000 000000000000 000000000000`],
  ['aci "a;""d" " four', "141073042144"],
  ["aci /abcde/", "141142143144 145000000000"],
  ["aci 'a',4", "141040040040"],
  ["aci “é”", "303251000000"],
  ["acc /abc/; acc //", "003141142143 000000000000"],
  ["bci /Az09 !x/", "217100112077 672020202020"],
  ["vfd 18/-1,o6/77,3/0,a9/x", "777777770170"],
  ["vfd 30/1,12/4095", "000000000177 770000000000"],
  ["zero 1,2; zero ,-1; zero", "000001000002 000000777777 000000000000"],
  ["arg 5,x1*", "000005000031"],
  ["nop; p: its -1,1,*; arg p", `${NOP} ${NOP} 777777000043 000001000020 000002000000`],
  ["itb sp,32; itb 2,0,x1", "600000000041 000040000000 200000000041 000000000011"],
  ["tally 1,2,5; tallyb 1,4096,3", "000001000205 000001000043"],
  ["tallyd 1,2,63; tallyc 1,2,id; tally 7", "000001000277 000001000256 000007000000"],
  ["bss a,2; b: bss 1; zero a,b", "000000000000 000000000000 000000000000 000000000002"],
  ["org 2; arg *", "000000000000 000000000000 000002000000"],
  ["even; odd; odd; even", `${NOP} ${NOP}`],
  ["nop; mod 3; arg *", `${NOP} ${NOP} ${NOP} 000003000000`],
  ["nop; eight", Array(8).fill(NOP).join(" ")],
  ["name x; equ a,2+3*4; zero a,(a-4)/-3", "000016777775"],
  ["bool m,70+7; bool n,m*^1-100/0; zero m,n", "000077000176"],
  ["set n,1; arg n; set n,n+1; arg n", "000001000000 000002000000"],
  ["nop; arg **2+later-*; later:", `${NOP} 000003000000`],
  ["equ index,3; lda 0,index*; lda index|1", "000000235033 300001235100"],
  ["stba sp|32,40; stca 1,07", "600040551140 000001751007"],
  ["rpt 256,1,tze; rpda 2,3; rptx ,2", "000300520001 005200560003 000000520002"],
])("%j makes its words", (lines, words) => {
  expect(inOctal(built(lines).words)).toBe(words);
});

test("every opcode, under every modifier, reads back from the disassembler", () => {
  const tags = new Set(MODIFIERS.values());
  const places = [{ address: 0 }, { address: 0o777777 }, { base: 3, address: -16384 }];
  for (const { code, operand } of OPCODES.filter(({ operand }) => operand !== "repeat")) {
    const words = [...tags].flatMap((tag) =>
      places.map((place) => instructionWord({ ...place, code, tag })),
    );
    expect(built(words.map(disassemble).join("\n")).words, operand).toEqual(words);
  }
});

test("every spelling of an opcode or a modifier gives its code", () => {
  for (const { mnemonic, aliases, code, tag } of OPCODES.filter(({ tag }) => tag !== "delta")) {
    for (const name of [mnemonic, ...aliases]) {
      const line = tag === "mask" ? `${name} 1,0` : `${name} 1`;
      expect(built(line).words, name).toEqual([instructionWord({ address: 1, code })]);
    }
  }
  for (const [name, tag] of MODIFIERS) expect(built(`arg 0,${name}`).words, name).toEqual([tag]);
});

test("the repeats read back from the disassembler", () => {
  const lines = ["rpt 5,1,tze,tov", "rpd 0,63", "rpl 9,tnz", "rpdb 1,0", "rplx", "rpdx ,4"];
  expect(codeOf(lines.join("\n"))).toEqual(lines);
});

describe("literals", () => {
  test("equal ones are shared, and pairs are even", () => {
    const { words } = built("lda =5; ldq =o5; dfld =1.5d0; lda =(2+3); lda =5,ic; nop");
    expect(words.slice(0, 5).map(disassemble).join()).toBe("lda 6,ldq 6,dfld 8,lda 6,lda 2,ic");
    expect(inOctal(words.slice(6))).toBe("000000000005 000000000000 002600000000 000000000000");
  });

  test("du and dl make them immediate", () => {
    expect(codeOf("lda =5,dl; ldx1 =-1,du; ana =o777,dl; fld =1.5,du; lda =a2ab,du")).toEqual([
      "lda 5,dl",
      "ldx1 262143,du",
      "ana 511,dl",
      `fld ${0o002600},du`,
      `lda ${0o141142},du`,
    ]);
  });

  test("a number fills the pair that its instruction reads", () => {
    const { words } = built("ldaq =-2; dfad =0.1");
    expect(inOctal(words.slice(2, 4))).toBe("777777777777 777777777776");
    expect(numberFromDouble(words[4], words[5])).toBe(0.1);
  });

  test("text may hold any character", () => {
    expect(codeOf('lda =a4a;"d; lda =4aa;"d; lda =aa;"d').slice(0, 3)).toEqual(
      Array(3).fill("lda 3"),
    );
    expect(built('eapbp =s/a, b; "c" 1//2/').words.slice(1)).toEqual(accWords('a, b; "c" 1/2'));
  });
});

test("a reference to another segment goes through a dynamic link, which takes its modifier", () => {
  const { words, links } = built(`
    link early,a$b
    lda a$b; lda a$b+n,x1; lda a$; lda <a>|[b]; lda <>udd>Lab>t.x>|5,*; lda <<up>|[c]-1
    tra early,*; eapbp lp|early
    equ n,3; use static; dec 1`);
  expect(words.map(disassemble).join(" ")).toBe(
    "lda lp|10,* lda lp|12,* lda lp|14,* lda lp|10,* lda lp|16,* lda lp|18,* tra lp|10,* eapbp lp|10",
  );
  expect(links.map((link) => Object.values(link))).toEqual([
    ["a", "b", 0, 0],
    ["a", "b", 3, 0o11],
    ["a", "", 0, 0],
    [">udd>Lab>t.x", "", 5, 0o20],
    ["<up", "c", 0o777777, 0],
  ]);
});

test("static data is addressed from lp, and temps from sp", () => {
  const { words, statics } = built(`
    aos count; ldaq pair+2,x1; lda a; lda b; lda c; lda d; ldx1 d-a,du; lda bp|a
    temp a; tempd b(2); temp8 c; temp d
    use static; count: dec 7; even; bss pair,2; use text; save`);
  expect(words.slice(0, 8).map(disassemble).join(" ")).toBe(
    "aos lp|8 ldaq lp|12,x1 lda sp|32 lda sp|34 lda sp|40 lda sp|48 ldx1 16,du lda bp|32",
  );
  expect(disassemble(words[10])).toBe("eapbp bp|56");
  expect([...statics]).toEqual([7, 0, 0, 0]);
});

test("entries, gates and segdefs come first among the definitions, and then the labels", () => {
  const { definitions } = objectOf(`
    entry b; gate a(in, out), c(), d; segdef s
    a: nop; b: c: d: short_return; use static; s: dec 0; end`);
  expect(definitions.map((definition) => Object.values(definition).join(" "))).toEqual([
    "b entry text 1 ",
    "a gate text 0 in,out",
    "c gate text 1 ",
    "d gate text 1 ",
    "s segdef static 8 ",
    ...["a label text 0 ", "b label text 1 ", "c label text 1 ", "d label text 1 "],
  ]);
});

test("labels past the limit are dropped, and never an entry", () => {
  const labels = Array.from({ length: DEFINITION_LIMIT + 5 }, (_, index) => `l${index}: nop`);
  const { definitions } = objectOf(`${labels.join("\n")}\nlast: nop; entry last; end`);
  expect(definitions).toHaveLength(DEFINITION_LIMIT);
  expect(definitions[0].name).toBe("last");
});

describe("the standard sequences", () => {
  const afterSave = (lines) => codeOf(`save; ${lines}`).slice(6).join("; ");

  test("save, return and short_return", () => {
    expect(codeOf("save; return; short_return").join("; ")).toBe(
      "eapbp sp|18,*; stpsp bp|16; eapbp bp|32; stpbp bp|-14; eabsp bp|-32; stpap sp|26; " +
        "ldb sp|16,*; lreg sp|8; rtcd sp|20; ldb sp|0; lreg sp|8; rtcd sp|20",
    );
    expect(codeOf("push 41")[2]).toBe("eapbp bp|48");
  });

  test("call, with a list and without", () => {
    expect(afterSave("sub: call sub(sp|26,*)")).toBe(
      "stb sp|0; sreg sp|8; eapap sp|26,*; stcd sp|20; tra 6",
    );
    const { words, links } = built("save; call ioa_");
    expect(words.slice(8, 11).map(disassemble)).toEqual(["eapap 12", "stcd sp|20", "tra lp|8,*"]);
    expect(words.slice(12)).toEqual([0, 0]);
    expect(links).toMatchObject([{ segment: "ioa_", symbol: "ioa_" }]);
  });

  test("invoke builds its list after the temps, and leaves A as it was", () => {
    expect(afterSave("temp i; invoke a$b, =7, i,x1, ap|2,*,i")).toBe(
      "stb sp|0; sreg sp|8; eapbp 23; stpbp sp|36; eapbp sp|32,x1; stpbp sp|38; " +
        "eapbp ap|2,*; stpbp sp|40; eapbp sp|32; stpbp sp|42; " +
        "lda 8,du; sta sp|34; stz sp|35; lda sp|12; eapap sp|34; stcd sp|20; tra lp|8,*; " +
        "oct 000000000007",
    );
    expect(codeOf("save; temp i; invoke f,i,i,i; invoke f")[2]).toBe("eapbp bp|48");
  });

  test("a target or an argument reached by ap or bp is found before they change", () => {
    expect(afterSave("call ap|2,*(bp|0)")).toBe(
      "stb sp|0; sreg sp|8; eapbp ap|2,*; stpbp sp|24; ldb sp|0; eapap bp|0; stcd sp|20; tra sp|24,*",
    );
    expect(afterSave("invoke bp|9, bp|0, bp|1")).toMatch(
      /eapbp bp\|9; stpbp sp\|24; ldb sp\|0; eapbp bp\|0; stpbp sp\|34; ldb sp\|0; eapbp bp\|1;.*tra sp\|24,\*$/,
    );
  });

  test("after a blank, a name that is also a register is an argument", () => {
    expect(afterSave("temp x1; invoke f, x1, x1")).toContain("lda 4,du");
  });
});

test("a source assembles the same however an editor saved it", () => {
  const source = '\tentry main " start\nmain:\tsave\n\tinvoke ioa_, =s/Hi/\n\treturn\n\tend\n';
  for (const saved of [
    source.replaceAll("\n", "\r\n"),
    source.replaceAll("\n", "\r"),
    source.replaceAll("\t", "\u00a0\u200b "),
    source.replace('"', "“"),
    source.trimEnd(),
    `\ufeff${source}\x1a`,
  ]) {
    expect(compile(saved).diagnostics).toEqual([]);
    expect(compile(saved).value.object).toEqual(compile(source).value.object);
  }
});

test("the listing shows each line with its locations and words", () => {
  const lines = 'lda =5; ldq a$b+1,x1 " both\n\nbss 2\nuse static\ndec 1,2';
  expect(built(lines).listing.split("\n")).toEqual([
    "                             1  segdef origin; origin:",
    '000000   000004 235000       2  lda =5; ldq a$b+1,x1 " both',
    "000001   400012 236120",
    "                             3",
    "000002                       4  bss 2",
    "                             5  use static",
    "lp|10    000000 000001       6  dec 1,2",
    "lp|11    000000 000002",
    "                             7  end",
    "",
    "Literals",
    "000004   000000 000005",
    "",
    "Links",
    "lp|12    <a>|[b]+1, tag 11",
    "",
  ]);
});

test("a listing too long for a segment is cut short, and says so", () => {
  const { listing } = built("nop; mod 1024\n".repeat(60));
  expect(listing.length).toBeLessThanOrEqual(2 ** 20);
  expect(listing).toMatch(/segment is full\.\n$/);
});

test("the manual's programs assemble with no diagnostics", () => {
  const blocks = readFileSync("docs/alm.md", "utf8").split("```");
  const programs = blocks.filter((block) => /^ +end$/m.test(block));
  expect(programs.map((source) => compile(source).diagnostics)).toEqual([[], []]);
});
