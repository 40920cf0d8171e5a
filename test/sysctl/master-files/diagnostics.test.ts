import { describe, expect, it } from "vitest";
import { verdict } from "../../../base/diagnostics.js";
import { compilePmf } from "../../../sysctl/master-files/pmf.js";
import { driving } from "./compiling.js";

const { compile, shown } = driving(compilePmf);
const HEADING = "Projectid: Lab; personid: A;";

describe("diagnostics", () => {
  it.each(["\n", "\r\n", "\r"])(
    "show line, column, source and caret where lines end in %j",
    (end) => {
      expect(shown([HEADING, "", "\tattributes: brief, nobmup;", "end;"].join(end))).toBe(
        [
          'X:3:21: error: "nobmup" is not an attribute.',
          "     attributes: brief, nobmup;",
          "                        ^",
          '  Did you mean "nobump"?',
        ].join("\n"),
      );
    },
  );

  it("keep the caret true after a masked password, wide characters and control codes", () => {
    const source = `${HEADING}\npassword: x; /* 名\x1b */ ring: 0; end;`;
    expect(shown(source).split("\n").slice(4, 6)).toEqual([
      "    password: ********; /* 名\\033 */ ring: 0; end;",
      "                                           ^",
    ]);
  });

  it.each([
    ["a full-width comma", "，", 2],
    ["half-width katakana", "ｶ", 1],
  ])("keep the caret true after %s", (_, character, columns) => {
    const caretAfter = (text) => shown(`${HEADING} /* ${text} */ ring: 0; end;`).split("\n")[2];
    expect(caretAfter(character)).toBe(caretAfter("x".repeat(columns)));
  });

  it("show only a window on a long line", () => {
    const padding = `/* ${"x".repeat(5000)} */`;
    const [, line, caret] = shown(`${HEADING} ${padding} ring: 0; ${padding} end;`).split("\n");
    expect(line).toMatch(/^ {4}\.\.\.x.{100,130}\.\.\.$/);
    expect(line[caret.indexOf("^")]).toBe("0");
  });

  it("stop at the first 1,000, and count the rest", () => {
    const source = `${HEADING}\n${"ring: 0;\nring 4;\n".repeat(1750)}end;`;
    expect(compile(source).diagnostics.map(({ line }) => line)).toEqual(
      Array.from({ length: 1000 }, (_, index) => index + 2),
    );
    expect(shown(source)).toMatch(/\n2,500 more diagnostics not shown: 3,500 errors and 0 warn.*$/);
  });

  it("never let warnings crowd out an error", () => {
    const lowerCase = Array.from({ length: 1200 }, (_, n) => `personid: u${n};`).join("\n");
    const { diagnostics } = compile(`${HEADING}${lowerCase} ring: 0; end;`);
    expect([diagnostics.length, diagnostics.at(-1).severity]).toEqual([1000, "error"]);
  });

  it("end in a verdict that errors fail and warnings do not", () => {
    expect(verdict(compile(`${HEADING} grace: 1; end;`))).toBe("CONVERSION SUCCESSFUL");
    expect(verdict(compile(HEADING))).toBe("FATAL ERROR. CONVERSION UNSUCCESSFUL.");
  });
});
