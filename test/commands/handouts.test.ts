// Sources as editors save them and as word processors print them, in every language.

import { describe, expect, it } from "vitest";
import { finish } from "../../base/work.js";
import { assemble } from "../../commands/alm/assembler.js";
import { replaceContents } from "../../hierarchy/segments/contents.js";
import { byteContents } from "../../hierarchy/segments/text.js";
import { applySiteAcl } from "../../images/site-acl.js";
import { compileCommandTable } from "../../sysctl/master-files/command-table.js";
import { student } from "./basic/session.js";
import { HOME, outcomes, session } from "./language/session.js";

/** Stores bytes with no reader in between, as an older image may hold them. */
function store(system, name, bytes) {
  const path = `${HOME}>${name}`;
  system.put(path, "");
  system.inRingZero((hierarchy) =>
    replaceContents(hierarchy.walk().branch(path), byteContents(Buffer.from(bytes))),
  );
}

const SAVINGS = {
  DOS: (lines) => `${lines.join("\r\n")}\r\n\x1a`,
  "XMODEM, with no final newline": (lines) => lines.join("\r\n").padEnd(128, "\x1a"),
  "NUL padding": (lines) => `${lines.join("\n")}\n`.padEnd(128, "\0"),
  "joined files": (lines) => lines.map((line) => `\ufeff${line}\r\n\x1a\0\0`).join(""),
  "joined files with no final newlines": (lines) => lines.map((line) => `${line}\x1a`).join(""),
  CR: (lines) => lines.join("\r"),
  "CR CR LF": (lines) => lines.join("\r\r\n"),
  NEL: (lines) => lines.join("\x85"),
  "U+2028 among LFs": (lines) => `${lines.join("\u2028")}\n`,
  "odd blanks": (lines) =>
    lines.map((line) => `\f\u200b\t${line.replace(" ", "\u00a0")}\n`).join(""),
  "padded UTF-16": (lines) => Buffer.from(`\ufeff${lines.join("\r\n")}\0\0`, "utf16le"),
};

describe("a segment as an editor saved it", () => {
  it.each(Object.entries(SAVINGS))("is read by every language: %s", async (_, saved) => {
    const { system, smith } = await session();
    store(system, "p.basic", saved(["10 REM TWO LINES", '20 PRINT "A"', '30 PRINT "B"']));
    store(system, "e.ec", saved(["&command_line off", "string A", "&print B"]));
    store(system, "a.alm", saved(["entry a", "a: short_return", "end"]));
    const table = [
      ["basic p", "A\nB"],
      ["ec e", "A\nB"],
      ["alm a", "ASSEMBLY SUCCESSFUL. Wrote a."],
    ];
    expect(await outcomes(smith, table)).toEqual(table);
  });

  it("is read as site.acl, where a look-alike is named", async () => {
    const { system } = await session({ a: "" });
    const source = `\ufeff${HOME}>a\u00a0r Jo\u200bnes\r${HOME}>a r Lee\u2028${HOME}>\u0430 r Lee\r\n\x1a`;
    expect(system.inRingZero((hierarchy) => applySiteAcl(hierarchy, source))).toEqual([
      expect.stringMatching(/^site.acl:3: .*\n.*U\+0430.* Type a instead/),
    ]);
  });
});

describe("look-alikes in Basic", () => {
  it.each([
    ["PRINT “A”", "A"],
    ['PRINT „A“; «B»; “C"; “SAY "D"”', 'ABCSAY "D"'],
    ["PRINT 7 − 2×3; 8÷2 – 1 ’ a remark", " 1  3 "],
    ["IF 1 ≤ 2 THEN IF 2 ≥ 1 THEN IF 1 ≠ 2 THEN PRINT “IT’S – ≤”", "IT’S – ≤"],
    ["ＰＲＩＮＴ（１＋２）", " 3 "],
    ["PR\u00adI\u200bNT 1 | \ufb06OP", " 1 "],
    ['PRINT "“A” −\u00a0\u200b\u2028×" | REM “ ² \u2028 B', "“A” −\u00a0\u200b\u2028×"],
    ["READ A$, B | PRINT “=”; A$; B | DATA “X, Y”, −5", "=X, Y-5 "],
    ["READ A$, B$ | PRINT A$; B$ | DATA IT’S, −5", "IT’S−5"],
    ["READ A$ | PRINT A$ | DATA “A”", /warning.*U\+201C.*\n“A”$/s],
    ["READ A | DATA 1，2", /U\+FF0C.*Type , instead/],
    ["PRINT X²", /U\+00B2.*Type \^2 instead/],
    ["PR\u0406NT 1", /U\+0406, a Cyrillic letter. Type I instead/],
    ["PRINT “A”; 2×\u03c1", /U\+03C1, a Greek letter/],
    ["PRINT 1…", /U\+2026/],
    ["PRINT √2", /√ \(U\+221A\)/],
    ['PRINT "A”', /no closing quote.*U\+201D/s],
    ['PRINT 2× ; "é"', /Expected a number[^U]*$/],
  ])("%s", async (program, printed) => {
    const output = await (await student()).run(program);
    if (printed instanceof RegExp) expect(output).toMatch(printed);
    else expect(output).toBe(printed);
  });

  it("are read in typed lines, requests and replies", async () => {
    const { terminal } = await student();
    const output = await terminal.type(
      ...["basic", "１０ INPUT A$, B", "20 PRINT A$; “/”; B", "30 GOTO ４０", "40 END"],
      ...[
        "resequence",
        "list 110–120",
        "run",
        "x, 1…",
        "“LEE, J”, −2",
        "run",
        "“Hi”, 1",
        "r\u03c5n",
      ],
    );
    expect(output).toContain("110 PRINT A$; “/”; B\n120 GOTO 130\n");
    expect(output).toMatch(/U\+2026.*\nLEE, J\/-2 \n.*\n“Hi”\/ 1 \n.*U\+03C5/s);
  });
});

describe("look-alikes in ALM", () => {
  const assembled = (body) => finish(assemble(`entry a\na: ${body}\nend\n`));

  it.each([
    ["lda −1，dl ” note", "lda -1,dl"],
    ["ｌｄａ 2×3–1；dec −5", "lda 2*3-1; dec -5"],
    ["aci /−/", "oct 342210222000"],
    ["aci /a／/", "oct 141357274217"],
  ])("%s is %s", (written, plain) => {
    expect(assembled(written).value.object).toEqual(assembled(plain).value.object);
  });

  it("stay in the name of a segment", () => {
    const objectOf = (name) => assembled(`lda <${name}>|0`).value.object;
    expect(objectOf("a–b")).not.toEqual(objectOf("a-b"));
  });

  it.each([
    ["ld\u0430 1", /U\+0430/],
    ["l\u00adda 1", /invisible.*U\+00AD/],
    ["lda \ufb01rst", /U\+FB01.*Type fi/],
    ['aci "abc”', /U\+201D/],
  ])("%s is named", (written, note) => {
    expect(assembled(written).diagnostics[0].suggestion).toMatch(note);
  });
});

describe("look-alikes in the command language", () => {
  it("stay in text, and are named in a line that cannot be understood", async () => {
    const { smith } = await session({
      "a.ec": "&– a comment\n＆print “it’s” – fine\n",
      "b.ec": "&pr\u0456nt x\n",
      "c.ec": "&goto \u0435nd\n&label end\n",
    });
    const table = [
      ["ec a", "“it’s” – fine"],
      ["ec b", /Line 1.*U\+0456/s],
      ["ec c", /Line 1.*U\+0435/s],
      ["string “a b” –long…", "“a b” –long…"],
      ['string "a b”', /quote is not closed.*U\+201D/s],
    ];
    expect(await outcomes(smith, table)).toEqual(table);
  });
});

it("a master file takes look-alikes in keywords and marks, and keeps them in values", () => {
  const { value } = finish(compileCommandTable("ｃommand：a；path：>b：c；d；\nend；"));
  expect(value.commands).toEqual([{ name: "a", path: ">b：c；d" }]);
});

it("a command takes a typeset dash before a control argument, and names other look-alikes", async () => {
  const { smith } = await session({ a: "text\n" });
  const table = [
    ["list –all", await smith.run("list -all")],
    ["l\u0456st", /U\+0456/],
    ["\u200blist", /U\+200B/],
    ["print “a”", /U\+201C.*Type " instead/],
    ["string [plus 1 −2]", /U\+2212/],
    ["print b ; string it’s", /^[^+]*$/],
    ["print привет", /^[^+]*$/],
    ["send_message Nobody it’s late", /^[^+]*$/],
  ];
  expect(await outcomes(smith, table)).toEqual(table);
});

it("cv_pmf reads a padded segment, and names a look-alike unless it is in a password", async () => {
  const { system, smith } = await session();
  const convert = (statements) => {
    const source = `\ufeffProjectid: Lab;\r\n${statements}\r\nend;\r\n\0\0`;
    store(system, "Lab.pmf", Buffer.from(source, "utf16le"));
    return smith.run("cv_pmf Lab");
  };
  expect(await convert("personid: Lee;")).toMatch(/CONVERSION SUCCESSFUL/);
  expect(await convert("personid: L\u0435e;")).toMatch(/U\+0435/);
  expect(await convert("personid: Lee; attributes: nobump，brief;")).toMatch(/U\+FF0C/);
  expect(await convert("personid: Lee; grace: ３０;")).toMatch(/U\+FF13/);
  expect(await convert("personid: *; password: \u0430 \u0430;")).toMatch(/^[^+]*error[^+]*$/);
});
