import { describe, expect, test } from "vitest";
import { isRefusal } from "../../../base/refusal.js";
import { finish } from "../../../base/work.js";
import { lineOf, parseCommandLine, parseValue } from "../../../commands/listener/command-line.js";
import { Allowance, iterate } from "../../../commands/listener/iteration.js";
import { cases, FUZZ_TIME_LIMIT, randomFrom, SEED } from "../../harness/fuzz.js";
import { HOME, outcomes, quit, session } from "./session.js";

async function holds(table, files = {}) {
  const { smith } = await session(files);
  expect(await outcomes(smith, table)).toEqual(table);
}

describe("a command line", () => {
  test("is split at blanks and semicolons, which quotes protect", () =>
    holds([
      ["string  a   b;string c;;", "a b\nc"],
      ['string "a  b;" x"("y "say ""hi""" "" "[wd]"', 'a  b; x(y say "hi"  [wd]'],
      ["string * ** ? = % & -5 -long", "* ** ? = % & -5 -long"],
      ["frob; string next", /^frob: Command not found.*\nnext$/],
    ]));

  test("iterates over its lists, which step together", () =>
    holds([
      ["string P(1 2 3)", "P1\nP2\nP3"],
      ["string (a b)-(1 2) x", "a-1 x\nb-2 x"],
      ['string (a b(1 2) "c d" "")!', "a!\nb1!\nb2!\nc d!\n!"],
      ["(plus times) 3 4", "7\n12"],
      ["string (); string after", "after"],
      ["string (a b) (c)", "listener: Lists step together, but one has 2 elements and another 1."],
    ]));

  test("has its active functions replaced by their values, which are rescanned", () =>
    holds([
      ["string [wd]>x", `${HOME}>x`],
      ["plus [times 2 [plus 1 2]] 1", "7"],
      ['plus [string "1 2"] [string 3; string 4] [times (1 2) 10]', "40"],
      ['string [string "(a b)"]', "a\nb"],
      ["[string plus] 1 1", "2"],
      ["string a[]b [string]; [string]", "ab"],
      ["create_dir d; cwd d; string [entry [wd]]", "d"],
      ['string [string "[wd];x"]', "[wd];x"],
    ]));

  test("does not run if it is malformed, and stops where it cannot be expanded", () =>
    holds([
      ['create x; string "a', /^listener: A quote is not closed/],
      ["create x; string (a; b)", /^listener: A parenthesis is not closed\. To mean \( .* "\("$/],
      ["create x; string [wd", /^listener: A bracket is not closed/],
      ["create x; string :)", /^listener: A parenthesis is closed that is not open/],
      ["create x; string a]", /^listener: A bracket is closed that is not open/],
      ["create x; string [wd)", /^listener: A bracket is not closed/],
      ["create [plus 1 [plus x]]; create x", "plus: This is not a decimal number. x"],
      ["string [create x]", "create: This command is not an active function, so it was not run."],
      ["string [minsu 1]", "minsu: Command not found. Did you mean minus?"],
      ["list", "There are no entries."],
    ]));

  test("stops at its limits of nesting, iteration and length", () => {
    const nested = (depth) => `string ${"[string ".repeat(depth)}x${"]".repeat(depth)}`;
    const tenfold = (times) => `string ${"[string ( 0 1 2 3 4 5 6 7 8 9 ) ".repeat(times)}`;
    const hundred = `(${Array.from({ length: 100 }, (_, at) => at).join(" ")})`;
    const tenThousand = `[string "${hundred}" ${hundred.replace(/\d+/g, '""')}]`;
    return holds([
      [nested(16), "x"],
      [nested(17), /nest at most 16 deep/],
      [`string ${"(".repeat(2000)}`, /nest at most 16 deep/],
      [`string [plus [string (${tenThousand})]]`, "495000"],
      [`string (1 ${tenThousand})`, "listener: A list has at most 10,000 elements."],
      [`${tenfold(9)}${"x".repeat(99)}${"]".repeat(9)}`, /expand to at most 1,048,576 characters/],
    ]);
  });

  test("never runs an entry's name, whatever characters it holds", async () => {
    const names = ["[create pwned]", "a; create pwned", 'q"[create pwned]', "(x y)", "two words"];
    const { smith } = await session(Object.fromEntries(names.map((name) => [`d>${name}`, "!\n"])));
    await smith.run("cwd d");
    expect(await smith.run("string ([segments])")).toBe(names.toSorted().join("\n"));
    expect(await smith.run("print [files **]")).toBe("!\n!\n!\n!\n!");
    expect(await smith.run("string [entry [path [segs a*]]]")).toBe("a; create pwned");
    await smith.run("string [string ([segments])]");
    expect(await smith.run("string [string [segs ?c* a*]]")).toBe("[create pwned] a; create pwned");
    expect(await smith.run("exists entry pwned")).toBe("false");
  });

  test("leaves stars and quoted brackets to the commands that give them a meaning", async () => {
    const { system, smith } = await session({ x: "" });
    const admin = await system.login("Admin SysAdmin");
    expect(await smith.run("set_acl x r *.Lab; list_acl x *.Lab")).toMatch(/^r +\*\.Lab\.\*$/);
    expect(await admin.run("add_user * Lab")).toMatch(/^\* is now a user on Lab/);
    await admin.run('add_user Lee Lab -homedir "[pd]>x"');
    expect(await admin.run("print_pdt Lab Lee")).toMatch(" [pd]>x ");
    expect(await admin.run("add_user Lee")).toMatch(
      "missing. Usage: add_user (PERSON PROJECT|PERSON.PROJECT) {",
    );
    expect(await admin.run("register_temporary Kim.Lab")).toMatch("PERSON.PROJECT) EXPIRY {");
    await admin.type("operator bump *");
    expect(smith.screen).toMatch(/You will be logged out|Automatic logout/);
  });

  test("goes on with its iteration after QUIT and start", async () => {
    const { smith } = await session();
    await smith.type("string [response ?] (a b)");
    await quit(smith);
    expect(await smith.run("string [plus 1 1]")).toBe("2");
    expect(await smith.run("start", "late")).toMatch(/late a\nlate b$/);
  });
});

describe("active functions", () => {
  test("calculate exactly", () =>
    holds([
      ["plus 0.1 0.2; plus; minus 3; minus 3 4.5; times -2 .5 10", "0.3\n0\n-3\n-1.5\n-10"],
      ["times 4294967296 4294967296", "18446744073709551616"],
      ["divide (7 -7) 2; quotient 1 8; mod (7 -7 7.5) 3; mod 7 -3", "3\n-3\n0.125\n1\n2\n1.5\n-2"],
      ["(equal nequal nless ngreater) 10 10.0", "false\ntrue\nfalse\nfalse"],
      ["(nless ngreater) 9 10", "true\nfalse"],
      ["not true; (and or) true false; (and or)", "false\nfalse\ntrue\ntrue\nfalse"],
      ["mod 1 0.0", "mod: Nothing can be divided by zero."],
      ["or true maybe", "or: This is neither true nor false. maybe"],
      ["plus 1e3", /not a decimal number/],
      ["minus", /Something is missing/],
      [`plus 1 ${"9".repeat(30)}`, /at most 30 digits/],
      [`plus .${"1".repeat(31)}`, /at most 30 digits/],
    ]));

  test("report on the user, the clock and the hierarchy", () =>
    holds(
      [
        ["user; user (name project ring)", "Smith.ProgLing\nSmith\nProgLing\n4"],
        ["user shoe_size", /KEY is name, project/],
        ["date; time; date_time", /^(\d{4}-\d\d-\d\d)\n(\d\d:\d\d)\n\1 \2:\d\d \S+$/],
        ["link a.x l; cwd d; wd; home_dir; cwd", `${HOME}>d\n${HOME}`],
        ["pd", /^>process_dir_dir>\w+$/],
        ["(path directory entry) <z", ">udd>ProgLing>z\n>udd>ProgLing\nz"],
        ["segments; segs *.x a.*; dirs; links; segs none*", "a.x b.x\na.x b.x\nd\nl\n"],
        ["string [files] / [files -dr] / [files -pn d]", "a.x b.x / d / e"],
        ["exists (entry segment directory link) l", "true\nfalse\nfalse\ntrue"],
        ["exists file (*.x *.y no>where)", "true\nfalse\nfalse"],
        ["exists argument; exists argument a", "false\ntrue"],
        ["exists entry <Jones>x", /^exists: No access/],
        ["exists thing a", /KEY is one of/],
      ],
      { "a.x": "", "b.x": "", "d>e": "" },
    ));

  test("ask the user, whose answer is one word", async () => {
    const { smith } = await session();
    expect(await smith.run("not [query Sure?]", "eh", "YES")).toMatch(/Please answer.*\nfalse$/s);
    expect(await smith.run('create [response "Name?"]; segs', "[wd] (1")).toMatch(/\n\[wd\] \(1$/);
  });
});

describe("the parser", () => {
  const MARKS = [...'ab  ""()[];é\t'];
  const noise = (random, most, marks = MARKS) =>
    Array.from({ length: random.below(most) }, () => random.pick(marks)).join("");
  const commandsIn = (line) =>
    finish(parseCommandLine(line)).flatMap((pieces) => finish(iterate(pieces, new Allowance())));

  /** Checks a line without the parser: outside quotes, matching pairs must cancel from the inside. */
  function isWellFormed(line) {
    const parts = line.split('"');
    let marks = parts.filter((_, at) => at % 2 === 0).join("");
    marks = marks.replace(/[^()[\];]/g, "");
    for (let before; before !== marks; )
      [before, marks] = [marks, marks.replace(/\(\)|\[;*\]/, "")];
    return parts.length % 2 === 1 && /^;*$/.test(marks);
  }

  test(
    "accepts just the lines that are balanced, and refuses the rest",
    () => {
      const random = randomFrom(SEED);
      const verdicts = new Set();
      for (let round = 0; round < cases(20_000); round++) {
        const line = noise(random, 14);
        let accepted = true;
        try {
          finish(parseCommandLine(line));
        } catch (error) {
          if (!isRefusal(error, "bad_argument")) throw error;
          accepted = false;
        }
        if (accepted !== isWellFormed(line)) expect.fail(`misjudged: ${line}`);
        verdicts.add(accepted);
      }
      expect(verdicts.size).toBe(2);
    },
    FUZZ_TIME_LIMIT,
  );

  test(
    "reads back any words that were quoted, as a line, a value or a list",
    () => {
      const random = randomFrom(SEED);
      for (let round = 0; round < cases(3000); round++) {
        const words = Array.from({ length: 1 + random.below(4) }, () => noise(random, 6));
        const text = lineOf(words);
        expect(commandsIn(text)).toEqual([words]);
        expect(finish(iterate(finish(parseValue(text)), new Allowance()))).toEqual([words]);
        expect(commandsIn(`x<(${text})>`)).toEqual(words.map((word) => [`x<${word}>`]));
      }
    },
    FUZZ_TIME_LIMIT,
  );
});
