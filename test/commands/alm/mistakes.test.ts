import fc from "fast-check";
import { expect, test } from "vitest";
import { formatDiagnostics } from "../../../base/diagnostics.js";
import { assemble, OPERATIONS } from "../../../commands/alm/assembler.js";
import { cases, SEED } from "../../harness/fuzz.js";
import { compile, objectOf, program } from "./assembling.js";

const many = (count, item, between = "\n") =>
  Array.from({ length: count }, (_, index) => item(index)).join(between);
const messagesOf = (source) =>
  compile(source).diagnostics.map(({ message, suggestion }) => `${message}. ${suggestion ?? ""}`);

/** Lines that each have one mistake, at the § mark. No two lines share a name. */
const MISTAKES = [
  ["§ladq 1", /"ladq" is not an operation. Did you mean/],
  ["§LDA 1", /Did you mean "lda"/],
  ["§again lda 1; tra again", /put a colon after it/],
  ["§tmep t1; lda t1", /Did you mean "temp"/],
  ["§5: nop", /Expected a label or an operation, but found "5"/],
  ["§lda", /lda needs an operand/],
  ["lda 1 §load it", /Expected the end of the statement.*A comment begins/],
  ["total: lda §totl; sta totl", /"totl" is not defined. Did you mean "total"/],
  ["twice: nop; §twice: nop", /"twice" is already defined, on line/],
  [`§${"n".repeat(33)}: nop`, /at most 32 characters/],
  ["equ e1,§e2; equ e2,1; lda e1", /"e2" is not defined yet/],
  ["equ e3 §4; lda e3", /Expected a comma and a value/],
  ["lda 1§/0", /divides by zero/],
  ["lda (1§", /Expected "\)", but the statement ends/],
  ["lda 1+§,du", /Expected a number or a name, but found ","/],
  ["lda §1.5", /only decimal digits/],
  ["lda 999999§*999999", /does not fit in 36 bits/],
  ["temp t2; lda t2§*2", /gives no address/],
  ["lda §262144", /An address must be from -131,072 to 262,143, not 262,144/],
  ["lda sp|§16384", /from -16,384 to 16,383/],
  ["lda §zp|1", /"zp" is not a base/],
  ["lda §8|1", /A base number must be from 0 to 7/],
  ["lda 1,§x8", /"x8" is not a modifier/],
  ["lda 1,§", /Expected a modifier/],
  ["sta 1,§du", /sta cannot take the modifier du/],
  ["lda a$b,§dl", /means nothing for a word of another segment/],
  ["lda §<a|1", /named as <seg>/],
  ["lda <§a>>b>|1", /cannot be empty/],
  [`lda <§${">abcdefgh".repeat(20)}>|1`, /at most 168/],
  [`lda a$§${"s".repeat(33)}`, /at most 32/],
  ["link k1,§5", /Expected a reference/],
  ["sta §=5", /would change a literal/],
  ["lda =§size", /Expected a literal.*=\(size/],
  ["lda =§x", /Expected a literal/],
  ["lda §=300000,dl", /does not fit in half a word/],
  ["fld §=0.1,du", /does not fit in half a word/],
  ["lda =a4§ab", /Exactly 4 characters/],
  ["stba 1§", /an octal mask/],
  ["stba 1,§100", /two octal digits/],
  ["stba §a$b,40", /cannot follow a link/],
  ["rpt §257,1", /tally must be from 0 to 256/],
  ["rpt 1,1,§tra", /cannot end a repeat/],
  ["oct §18", /only the digits 0 to 7/],
  ["oct §x", /Expected an octal number/],
  ["dec §1.2.3", /not a decimal number/],
  ["dec §1e39", /magnitude must be/],
  ["dec §1e-999", /magnitude must be/],
  ["dec §68719476736", /36 bits/],
  ["aci §/open; more", /not closed/],
  ["aci §", /Expected a string/],
  ["aci /abc/,§2", /length must be from 3/],
  [`acc §/${"x".repeat(512)}/`, /at most 511/],
  ["bci §/{/", /no six-bit code/],
  ["vfd 3/§8", /3 bits must be from -4 to 7/],
  ["vfd §37/0", /width must be from 1 to 36/],
  [`vfd §${"9".repeat(400)}/0`, /36 bits/],
  ["vfd §a10/x", /9, 18, 27 or 36/],
  ["vfd §x", /Expected a field/],
  ["tallyb 0,1,§4", /position must be from 0 to 3/],
  ["temp t4; tallyb §t4,4", /known only when the program runs/],
  ["use static; s1: arg §s1; use text", /Point at it with itb/],
  ["its 1§", /a comma and an offset/],
  ["bss b1,§-1", /A count must be/],
  ["nop; org §0", /The new location must be/],
  ["mod §0", /A modulus must be/],
  ["use §statc; dec 1; use text", /The sections are text and static/],
  ["use static; §nop; nop", /cannot hold instructions/],
  ["§temp huge(20000); lda huge", /A stack frame holds at most 16,376 words/],
  ["save §8", /This stack frame's size must be from/],
  ["entry §nowhere", /"nowhere" is not defined/],
  ["equ e4,1; entry §e4", /must label an instruction/],
  ["temp t3; segdef §t3", /must be a label/],
  ["g1: entry g1; gate §g1; nop", /already an entry/],
  ["g2: gate g2(§inout); nop", /Expected "in" or "out"/],
  ["call §", /a procedure to call/],
  ["call §=1", /cannot be called/],
  ["call a$b,§du", /call cannot take the modifier du/],
  ["invoke ioa_, §5", /write it as a literal/],
  ["invoke ioa_, =1,§x5; temp x5", /both a register and a name/],
  [`§invoke ioa_${",=1".repeat(65)}`, /at most 64 arguments/],
  [`§lda ${"(".repeat(5000)}`, /at most 1,024 characters/],
];

const titled = (rows) => rows.map((row) => [row[0].slice(0, 60), ...row]);

test.each(titled(MISTAKES))("%j causes one error, at its place", (_, line, message) => {
  const source = program(`${line.replace("§", "")}\nsave`);
  expect(messagesOf(source)).toEqual([expect.stringMatching(message)]);
  expect(compile(source)).toMatchObject({
    value: undefined,
    diagnostics: [{ severity: "error", line: 2, column: line.indexOf("§") + 1 }],
  });
});

test("k independent mistakes cause k errors", () => {
  const check = (chosen) => {
    const lines = chosen.map(([line]) => line.replace("§", ""));
    const { diagnostics } = compile(program(`${lines.join("\n")}\nsave`));
    expect(diagnostics.map(({ line }) => line)).toEqual(lines.map((_, index) => index + 2));
  };
  fc.assert(fc.property(fc.shuffledSubarray(MISTAKES), check), { seed: SEED, numRuns: cases(50) });
});

test.each(
  titled([
    ["", /has no entry/],
    ["main: short_return; end", /has no entry/],
    ["entyr main; main: nop; end", /Did you mean "entry"/],
    ["entry main; main: sav; return; end", /Did you mean "save"/],
    ["entry main; main save; return; end", /put a colon/],
    ["entry main; main: oops; end", /not an operation/],
    ["entry main; nop; main: end", /must label an instruction/],
    ["entry main; main: invoke ioa_; return; end", /invoke needs a stack frame/],
    ["entry main; main: call ioa_; end", /call needs a stack frame/],
    ["entry main; temp t; main: stz t; end", /temp needs a stack frame/],
    ["entry main; main: return; end", /or use "short_return"/],
    [program("bss 262143; bss 9; bss 9"), /text section holds at most 262,144/],
    [program("bss 262140"), /would pass the 256K words/],
    [program("use static; bss 12001; bss 12001"), /static section holds at most 12,000/],
    [program(many(2050, (index) => `lda a$+${index}`)), /at most 2,048 links/],
    [program(many(8200, (index) => `s${index}: segdef s${index}`)), /at most 8,192 definitions/],
  ]),
)("the program %j as a whole causes one error", (_, source, message) => {
  expect(messagesOf(source)).toEqual([expect.stringMatching(message)]);
  expect(compile(source).value).toBeUndefined();
});

test.each([
  [program("ldbr 0"), /ldbr is privileged/],
  [program("dis"), /dis is privileged/],
  [program("loop: tra loop,ic"), /counts from the instruction/],
  [program("lda sp|1,du"), /base is not used/],
  [program("rpd 1,1"), /odd location/],
  [program("print: save; call prnit"), /calls prnit\$prnit. Did you mean "print"/],
  ["entry main; main: nop", /has no "end"/],
  ["entry main; main: nop; end\n?? !!\n??", /after "end" is ignored/],
])("%j assembles, with one warning", (source, message) => {
  expect(objectOf(source).diagnostics).toMatchObject([
    { severity: "warning", message: expect.any(String) },
  ]);
  expect(messagesOf(source)[0]).toMatch(message);
});

test("every source produces a valid object or an error", () => {
  const piece = fc.oneof(
    fc.constantFrom(..."a b a: b: sp| a$b <a>| [a] =s/ =a =o =( x1 du 0 1 7 -1 1.5 1d9".split(" ")),
    fc.constantFrom(...'*+-/(),,,;"=|<>$^:\r\n\0\u00a0', "262143", "static", "o3/", "in"),
    fc.string({ unit: "binary", maxLength: 2 }),
  );
  const operation = fc.oneof(
    fc.constantFrom(...OPERATIONS.keys()),
    fc.constantFrom(...[...OPERATIONS.keys()].slice(0, 10), ...[...OPERATIONS.keys()].slice(-30)),
  );
  const line = fc
    .tuple(operation, fc.array(piece, { maxLength: 5, size: "max" }))
    .map(([name, pieces]) => `${name} ${pieces.join("")}`);
  const check = (lines) => {
    const source = program(`a: save\n${lines.join("\n")}`);
    const compilation = compile(source);
    if (compilation.value === undefined)
      expect(formatDiagnostics(compilation, source, "x.alm").join()).toContain(": error: ");
    else expect(objectOf(source).words.every(Number.isSafeInteger)).toBe(true);
  };
  fc.assert(fc.property(fc.array(line, { maxLength: 3 }), check), {
    seed: SEED,
    numRuns: cases(5000),
  });
});

test.each([
  ["instructions", "lda =1\n"],
  ["errors", "lda no,no\n"],
  ["empty statements", ";"],
  ["labels", "a:"],
])("a long source of %s is assembled in many short turns", (_, piece) => {
  const source = program(piece.repeat(20_000));
  expect([...assemble(source)].length).toBeGreaterThan(source.length / 600);
});
