import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { numbered, student } from "./session.js";

/** Runs each program, and checks what it prints. A run of white space counts as one blank. */
const check = (name, programs) =>
  test(name, async () => {
    const { run } = await student();
    for (const [program, output] of programs)
      expect.soft((await run(program)).replace(/\s+/g, " ").trim(), program).toBe(output);
  });

const INFINITY = "1.7014118E+38";
const warning = (exception, line = 10) =>
  `Warning in line ${line}: ${exception}; machine infinity is used.`;
const UNDERFLOW = "Warning in line 10: Underflow; zero is used.";

describe("statements", () => {
  check("LET assigns, with or without its keyword, to one variable or several", [
    ['PRINT A; B1; C(3); "<"; A$; B$(2); ">"', "0 0 0 <>"],
    ['LET A=1 | A1=2 | A(1)=3 | A$="4" | A$(1)="5" | PRINT A;A1;A(1);A$;A$(1)', "1 2 3 45"],
    ["LET A=B=C(2)=7 | LET D,E=8 | LET F=1, G=F+1 | PRINT A;B;C(2);D;E;F;G", "7 7 7 8 8 1 2"],
    ["I=1 | I=A(I)=5 | PRINT I;A(1);A(5)", "5 5 0"],
    ['A$=B$(1)="X" | B$(2^1)=B$(1^3) | C$=A$ | A$="Y" | PRINT A$;B$(2);C$', "YXX"],
  ]);

  test("IF tests every relation, of numbers and of strings", async () => {
    const { run } = await student();
    const truths = { "=": "010", "<>": "101", "<": "100", "<=": "110", ">": "001", ">=": "011" };
    const scales = ["-2 -1 1E-30", "-1E-30 0 1E30", '"A" "AB" "B"', '"" "A" "A~"'];
    for (const [relation, truth] of Object.entries(truths)) {
      for (const scale of scales.map((text) => text.split(" "))) {
        const tests = scale.map((left) => `IF ${left} ${relation} ${scale[1]} THEN`);
        const jumps = tests.map((one, index) => `T=1 | ${one} ${40 * index + 40} | T=0 | PRINT T;`);
        const rests = tests.map((one) => `T=0 | ${one} T=1 | PRINT T;`);
        expect((await run([...jumps, ...rests].join(" | "))).replace(/\s/g, "")).toBe(
          truth + truth,
        );
      }
    }
  });

  check("control goes where it is sent", [
    ["GO TO 30 | PRINT 1 | PRINT 2 | STOP | PRINT 3 | END", "2"],
    ["IF 1<2 GOTO 30 | PRINT 1 | IF 2=<1 THEN PRINT 2: PRINT 3 | PRINT 4: PRINT 5 \\ END", "4 5"],
    ['A$(1)="X" | A$(2)="Y" | IF A$(1)=A$(2) THEN 50 | PRINT 1 | END', "1"],
    ["GO SUB 40 | PRINT 3 | END | PRINT 1 | GOSUB 70 | RETURN | PRINT 2 | RETURN", "1 2 3"],
    ["GOSUB 30 | PRINT N;M: END | N=N+1 | IF N<4096 THEN GOSUB 30 | M=M+1 | RETURN", "4096 4096"],
    ["ON 1.5 GO TO 20,30 | PRINT 1 | ON .5 THEN 50,40 | PRINT 2 | PRINT 3", "3"],
    ["ON 2 GOSUB 30,40 | PRINT 3: END | PRINT 1 | PRINT 2 | RETURN", "2 3"],
  ]);

  check("FOR fixes its limit and step, tests first, and leaves the first value not used", [
    ["FOR I=1 TO 3 | PRINT I; | NEXT I | PRINT I", "1 2 3 4"],
    ["FOR I=5 TO 4 | PRINT 0 | NEXT I | PRINT I", "5"],
    ["S=-2 | N=1 | FOR I=5 TO N STEP S | S=N=9 | PRINT I; | NEXT I | PRINT I", "5 3 1 -1"],
    ["I=3 | FOR I=1 TO I STEP I-2 | PRINT I; | NEXT", "1 2 3"],
    ["FOR I=9 TO 1 STEP 0 | N=N+1 | IF N=3 THEN 50 | NEXT I | PRINT I;N", "9 3"],
    ["FOR I=1 TO 9 | PRINT I; | I=I*2 | NEXT I", "1 3 7"],
    ["FOR I=1 TO 2 | FOR J=I TO 2 | PRINT I*10+J; | NEXT J,I", "11 12 22"],
    ["FOR X=0 TO 2 STEP .1 | N=N+1 | NEXT X | PRINT N", "21"],
    ["FOR X=1 TO -1 STEP -.05 | N=N+1 | Y=SQR(1-X*X) | NEXT X | PRINT N", "41"],
  ]);

  check("arrays have one or two subscripts, which are rounded, from 0 or from 1", [
    ["A(0)=1 | A(10)=2 | A(2.5)=3 | PRINT A(-.4);A(10.4);A(3);A(2)", "1 2 3 0"],
    ["PRINT A(5)+1E-30", "1.E-30"],
    ["A(20)=1 | PRINT A(A(20)*20) | DIM A(20)", "1"],
    ["DIM A(131071) | A(131071)=5 | A(0)=4 | PRINT A(131071);A(0);A(65536)", "5 4 0"],
    ...[0, 1].map((base) => [
      `OPTION BASE ${base} | DIM Z(1),A(2,3),A$(2,3),B(1) | FOR I=${base} TO 2 | FOR J=${base} TO 3 | A(I,J)=I*10+J | NEXT J,I` +
        ` | A$(1,1)="P" | A$(2,3)="Q" | PRINT Z(1);A(1,1);A(1,3);A(2,${base});A(2,3);B(${base});A$(1,1);A$(1,2);A$(2,3)`,
      `0 11 13 2${base} 23 0 PQ`,
    ]),
  ]);

  check("READ takes the DATA in order, and RESTORE goes back", [
    ["DATA 2, -.5E1 | READ I, A(I), B | PRINT I;A(2);B | DATA +3.", "2 -5 3"],
    [
      'READ A$,B$,C$,D$ | PRINT A$;"/";B$;"/";C$;D$ | DATA  Two words ,"a,b", 01,""',
      "Two words/a,b/01",
    ],
    ["READ A | RESTORE | READ B | RESET | READ C,D | PRINT A;B;C;D | DATA 1,2", "1 1 1 2"],
    ["READ A$,B | PRINT A$;B | DATA O'Brien, 2 'a remark, with a comma", "O'Brien 2"],
  ]);

  check("DEF defines a function, whose parameters are its own", [
    ["DEF FNA(X)=X*X+Y | X=7 | Y=1 | PRINT FNA(FNA(2));X;FNA(1)-FNA(2)", "26 7 -3"],
    ["PRINT FNB(2) | DEF FNB(X)=(X+1)*FNC(X+2)+X*FNP | DEF FNC(X)=(X+1)*(X+2) | DEF FNP=.5", "91"],
    ["DEF FND(A,B)=A-B | PRINT FND(9,FND(5,3))", "7"],
  ]);

  test("INPUT asks again until the whole reply is valid, and only then assigns", async () => {
    const { put, terminal } = await student();
    put(numbered('INPUT "WHO"; I, A(I), A$ | PRINT I;A(2);A(3);"<";A$;">" | GOTO 10'));
    expect(await terminal.type("basic p")).toBe("basic p\nWHO? ");
    for (const [reply, complaint] of [
      ["3,9", "Too little input"],
      ["3,9,x,y", "Too much input"],
      ["3,nine,x", "Item 2 must be a number"],
      ['3,"9",x', "Item 2 must be a number"],
      ["3,9E99,x", "Item 2 is too large"],
      [`3,9,${"x".repeat(128)}`, "A string variable holds at most 127"],
      ['3,9,"x', "Quotes must enclose"],
      ["", "An item is missing"],
      ["9".repeat(5000), "The line was longer"],
    ]) {
      const asked = new RegExp(`\nWarning in line 10: ${complaint}.*again.\n\\? $`);
      expect(await terminal.type(reply)).toMatch(asked);
    }
    expect(await terminal.type(" 2 , -1e1 , Ann  Lee ")).toMatch(/\n 2 -10 {2}0 <Ann {2}Lee>\n/);
    expect(await terminal.type('2,1E-99," a,b"')).toMatch(/Underflow.*\n 2 {2}0 {2}0 < a,b>\n/);
  });

  test("a source may be in any case and order, with or without blanks", async () => {
    const { runSource } = await student();
    const source = [
      "\ufeff' no number",
      '40 print "It\'s"s"and"tab(20)t\'done',
      "",
      "5 t=p=3:o=1",
      "20FORI=OTOPSTEP1",
      '025 REMARKABLE " : PRINT 1',
      "  30 L E T s = s + i ** 2 : n e x t i",
      "35",
    ];
    expect(await runSource(source.join("\r\n"))).toBe("It's 14 and         3 ");
  });
});

describe("expressions", () => {
  check("follow the rules of algebra", [
    ["PRINT 2+3*4;2^3^2;-2^2;2^-1;8/4/2;8-4-2;2*-3;1--1;0^0;(-2)^3", "14 64 -4 .5 1 2 -6 2 1 -8"],
    ["PRINT INT(.3*10);INT(1/3*3);1/10-.1;2^52+1-2^52", "3 1 0 1"],
  ]);

  check("have the supplied functions", [
    ["PRINT ABS(-2);ABS(0);ABS(2);SGN(-.1);SGN(0);SGN(1E-30)", "2 0 2 -1 0 1"],
    ["PRINT INT(1.3);INT(-1.3);INT(-1E-30);INT(1E-30);INT(-1);INT(-1E30)", "1 -2 -1 0 -1 -1.E+30"],
    ["PRINT SQR(2);SQR(0);EXP(1);LOG(10);4*ATN(1)", "1.4142136 0 2.7182818 2.3025851 3.1415927"],
    ["PRINT SIN(1);COS(1);TAN(1);COT(1)", ".84147098 .54030231 1.5574077 .64209262"],
  ]);

  test("RND is uniform, and the same in each run unless there is a RANDOMIZE", async () => {
    const { run } = await student();
    const program = "PRINT RND;RND(0);RND(X)";
    expect(await run(program)).toBe(await run(program));
    expect(await run(`RANDOMIZE | ${program}`)).not.toBe(await run(`RANDOMIZE | ${program}`));
    const pairs = await run(
      "DIM C(15) | FOR I=1 TO 4000 | K=INT(4*RND)*4+INT(4*RND) | C(K)=C(K)+1 | NEXT I" +
        " | FOR K=0 TO 15 | S=S+(C(K)-250)^2/250 | NEXT K | PRINT S",
    );
    // The 99th percentile of chi-squared, with 15 degrees of freedom.
    expect(Number(pairs)).toBeLessThan(30.6);
  });
});

describe("exceptions", () => {
  check("that are not fatal are reported, and the run goes on with the standard's value", [
    ["A=1/0 | PRINT A", `${warning("Division by zero")} ${INFINITY}`],
    ["PRINT -1/X", `${warning("Division by zero")} -${INFINITY}`],
    ["PRINT 0/0", `${warning("Division by zero")} ${INFINITY}`],
    ["PRINT 0^(-1)", `${warning("Zero to a negative power")} ${INFINITY}`],
    ...[
      "1E38+1E38",
      "1E30*1E30",
      "1E30/1E-30",
      "1E99",
      "1E9999",
      "EXP(100)",
      "10^50",
      "1E30^2",
    ].map((value) => [`PRINT ${value};1+1`, `${warning("Overflow")} ${INFINITY} 2`]),
    ...["-1E38-1E38", "1E30*(-1E30)", "-1E99", "(-10)^999"].map((value) => [
      `PRINT ${value}`,
      `${warning("Overflow")} -${INFINITY}`,
    ]),
    ["A=-2^126*2 | PRINT ABS(A)", `${warning("Overflow", 20)} ${INFINITY}`],
    [
      "A=1/0 | PRINT A+2^73",
      `${warning("Division by zero")} ${warning("Overflow", 20)} ${INFINITY}`,
    ],
    ["FOR I=1E38 TO 1.5E38 STEP 1E38 | NEXT I | PRINT I", `${warning("Overflow", 20)} ${INFINITY}`],
    ["READ A | PRINT A | DATA -1E99", `${warning("Overflow")} -${INFINITY}`],
    ...[
      "1E-30*1E-30",
      "1E-30/1E30",
      "1E-99",
      "1E-9999",
      "EXP(-9999)",
      ".1^9999",
      "3E-39-2E-39",
    ].map((value) => [`PRINT ${value};1+1`, `${UNDERFLOW} 0 2`]),
    ["READ A | PRINT A | DATA 1E-99", `${UNDERFLOW} 0`],
    ["PRINT TAB(.4);1", "Warning in line 10: TAB is less than 1; TAB(1) is used. 1"],
  ]);

  const long = "x".repeat(128);
  check(
    "that are fatal name the line, and end the run",
    [
      ["A=SQR(-1)", "SQR of a negative number"],
      ["A=LOG(0)", "LOG of zero or a negative number"],
      ["A=(-8)^.5", "A negative number to a fractional power"],
      ["A=FNA(-1): DEF FNA(X)=LOG(X)", "LOG of zero or a negative number"],
      ["A(10.5)=1", "The subscript of A must be from 0 to 10, not 11"],
      ["A=A(-.6)", "The subscript of A must be from 0 to 10, not -1"],
      ['A$(1E30)="X"', "The subscript of A$ must be from 0 to 10, not 1.E+30"],
      ["A(2^18,0)=1", "The first subscript of A must be from 0 to 10, not 262144"],
      ["OPTION BASE 1: A(2,0)=1", "The second subscript of A must be from 1 to 10, not 0"],
      ["ON 0 GOTO 30", "The value of ON must be from 1 to 1, not 0"],
      ["ON 2.5 GOSUB 30,30", "The value of ON must be from 1 to 2, not 3"],
      ["RETURN", "RETURN without GOSUB"],
      ["GOSUB 20", "GOSUBs are nested more than 4,096 deep"],
      ["READ A,B: DATA 1", "Out of data"],
      ['READ A: DATA "1"', 'READ needs a number, but the next datum is the string "1"'],
      [`A$="${long}"`, "A string variable holds at most 127 bytes"],
      [`READ A$: DATA ${long}`, "A string variable holds at most 127 bytes"],
    ].map(([line, message]) => [`PRINT 1; | ${line} | PRINT 2`, `1 Error in line 20: ${message}.`]),
  );
});

test("PRINT lays out numbers, zones, tabs and long lines as the standard says", async () => {
  const { run } = await student();
  const zone = (text) => text.padEnd(16);
  const x = (count) => "x".repeat(count);
  for (const [items, output] of [
    ["0;1;-1;100;12345678;-.5;1.25", " 0  1 -1  100  12345678 -.5  1.25 "],
    ["1/3;-2/3;1234567.89;99999999.4", " .33333333 -.66666667  1234567.9  99999999 "],
    ["99999999.5;123456789;-1E10", " 1.E+8  1.2345679E+8 -1.E+10 "],
    [
      "1E-8;1E-9;.00012345;.000123456;1/30",
      " .00000001  1.E-9  .00012345  1.23456E-4  3.3333333E-2 ",
    ],
    ['1,"A",,-2', `${zone(" 1")}${zone("A")}${zone("")}-2 `],
    ["1,2,3,4,5,6", `${[" 1", " 2", " 3", " 4"].map(zone).join("")} 5 \n 6 `],
    [`"${x(16)}",1`, `${x(16)}${zone("")} 1 `],
    ['"A"; | PRINT "B", | PRINT "C" | PRINT | PRINT "D";', `${zone("AB")}C\n\nD`],
    ['TAB(3);"A";TAB(4);"B";TAB(2);"C";TAB(85.5);"D"', "  AB\n C   D"],
    [`"${x(77)}";1;2`, `${x(77)} 1 \n 2 `],
    [`"A";"${x(170)}";"B"`, `A\n${x(80)}\n${x(80)}\n${x(10)}B`],
    ['"é\x1b[2J",1', `${zone("é\\033[2J")} 1 `],
  ])
    expect.soft(await run(`PRINT ${items}`), items).toBe(output);
});

describe("the compiler", () => {
  test("reports every error in one run, with its line, and runs nothing", async () => {
    const { run } = await student();
    const lines = [
      ['PRINT "RAN"'],
      ["PRNT 1", "Expected a statement"],
      ["PRINT HELLO", "A name is one letter"],
      ["A=(1+2", 'Expected ")"'],
      ["A=1+", "Expected a number, a variable"],
      ['A="X"', "not a string"],
      ["A$=1", "Expected a string"],
      ["A=B$=C", "a number and a string"],
      ['PRINT "X', "no closing quote"],
      ["GOTO 5", "There is no line 5"],
      ["IF A THEN 10", "a relation"],
      ["IF A=1 THEN 10: PRINT", "the end of the line"],
      ["NEXT Q", "NEXT without FOR"],
      ["FOR I=1 TO", "Expected a number"],
      ["FOR J=1 TO 2", "FOR J has no NEXT J before the NEXT in line 160"],
      ["NEXT I"],
      ["FOR K=1 TO 2", "before line 180 uses K again"],
      ["FOR K=1 TO 2", "FOR K has no NEXT K."],
      ["DIM A(N)", "whole number"],
      ["DIM B(5), B(6)", "already a DIM of B"],
      ["B(1,2)=0", "B has 1 subscript in line 200"],
      ["C(1,2,3)=0", "one subscript or two"],
      ["DIM D(400,400)", "D does not fit"],
      ["OPTION BASE 1: DIM E(0)", "a bound cannot be 0"],
      ["OPTION BASE 1", "already an OPTION"],
      ["OPTION BASE 2", 'Expected "0" or "1"'],
      ["DEF FNA(X)=FNB", "FNA depends on itself"],
      ["DEF FNB=FNA(1)", "FNB depends on itself"],
      ["DEF FNB=1", "already a DEF"],
      ["DEF FNC(X)=", "Expected a number"],
      ["A=FNC(1)+FNZ(1)", "no DEF of FNZ"],
      ["A=FNA", "FNA takes 1 argument"],
      ["DATA 1,,2", "An item is missing"],
      [`A=${"(".repeat(65)}1${")".repeat(65)}`, "at most 64 deep"],
      [`PRINT "${"é".repeat(300)}"`, "at most 511 bytes"],
    ];
    const output = await run(lines.map(([line]) => line).join(" | "));
    const expected = lines.flatMap(([, message], index) =>
      message === undefined ? [] : [[String(10 * (index + 1)), expect.stringContaining(message)]],
    );
    const errors = [...output.matchAll(/^p.basic:\d+:\d+: error: Line (\d+): (.*)/gm)];
    expect(errors.map((match) => match.slice(1))).toEqual(expected);
    expect(output).toMatch(`${expected.length} errors; the program was not run.`);
    expect(output).not.toMatch(/^RAN/m);
  });

  test("warns of a line given twice and of a jump into a loop, and runs the program", async () => {
    const { run, runSource } = await student();
    expect(await runSource("10 PRINT 1\n10 PRINT 2")).toMatch(/warning: Line 10: .*\n 2 $/s);
    expect(await run("FOR I=1 TO 2 | GOTO 50 | NEXT I | END | PRINT I; | GOTO 30")).toMatch(
      /warning: Line 60: It jumps into the loop.*\n 1 {2}2 $/s,
    );
    expect(await run("GOTO 30 | FOR I=1 TO 2 | NEXT I")).toMatch(
      /\nError in line 30: NEXT comes before the FOR in line 20.$/,
    );
  });

  test("states the limit that a program exceeds", async () => {
    const { runSource } = await student();
    const many = (count, text) =>
      Array.from({ length: count }, (_, index) => `${index + 1} ${text}\n`).join("");
    expect(await runSource("PRINT 1")).toMatch(/must begin with its number/);
    expect(await runSource("100000 END")).toMatch(/at most 99999/);
    expect(await runSource(`10 GOTO ${"9".repeat(400)}`)).toMatch(/Line 10: .* at most 99999/);
    expect(await runSource(many(1, "X".repeat(1e5)))).toMatch(/at most 500 characters/);
    expect(await runSource(many(10_001, "END"))).toMatch(/at most 10,000 lines/);
    expect(await runSource(many(200, `A=A${"+A".repeat(240)}`))).toMatch(/too large. The text/);
    expect(await runSource(many(3100, "FOR I=1 TO A STEP A: NEXT"))).toMatch(
      /too large. It has room for 6,000/,
    );
    expect(await runSource(`${many(9999, "A=A+1")}10000 PRINT A`)).toBe(" 9999 ");
    expect(await runSource("")).toBe("");
  });
});

test("the samples run", async () => {
  const { runSource, put, terminal } = await student();
  const sample = (name) => readFileSync(`images/starter/files/samples/${name}.basic`, "utf8");
  expect(await runSource(sample("primes"))).toMatch(/^ 2 {2}3 {2}5 .* 997 \n.* 168 /s);
  put(sample("guess"));
  let said = await terminal.type("basic p");
  for (let [low, high] = [1, 100]; !/RIGHT/.test(said) && low <= high; ) {
    const guess = (low + high) >> 1;
    said = await terminal.type(String(guess));
    [low, high] = /LOW/.test(said) ? [guess + 1, high] : [low, guess - 1];
  }
  expect(said).toMatch(/RIGHT, IN [1-7] /);
});
