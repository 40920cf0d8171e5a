import xterm from "@xterm/headless";
import { describe, expect, test } from "vitest";
import { decodeText, encodeText } from "../../base/utf8.js";
import { HISTORY_BYTES, HISTORY_LINES, History } from "../../terminals/history.js";
import { Terminal } from "../../terminals/terminal.js";
import { cases, FUZZ_TIME_LIMIT, randomFrom, SEED } from "../harness/fuzz.js";
import { splits } from "./splits.js";
import { Task } from "./task.js";

const [UP, DOWN, RIGHT, LEFT, HOME, END] = [..."ABCDHF"].map((letter) => `\x1b[${letter}`);
const DELETE = "\x1b[3~";

/** A terminal whose output goes to an emulated screen. */
function connect({ cols = 20, rows = 24, told = true, past = [] as string[] } = {}) {
  const screen = new xterm.Terminal({ cols, rows, allowProposedApi: true, logLevel: "off" });
  const host = { output: "" };
  const transmit = (bytes) => {
    host.output += decodeText(bytes);
    screen._core.writeSync(bytes);
    return true;
  };
  const terminal = new Terminal({ name: "tty01", transmit, holdInput() {}, hangUp() {} });
  if (told) terminal.resized({ columns: cols, rows });
  for (const line of past) terminal.history.add(line);
  return {
    host,
    terminal,
    screen,
    type: (text) => terminal.received(encodeText(text)),
    read: (prompt = "") =>
      new Task(terminal.readLine({ prompt, secret: false, history: terminal.history })),
    /** Returns the visible rows, without trailing empty ones, and the cursor's row and column. */
    look() {
      const buffer = screen.buffer.active;
      const rowAt = (row) =>
        buffer
          .getLine(buffer.baseY + row)
          .translateToString(true)
          .trimEnd();
      const text = Array.from({ length: screen.rows }, (_, row) => rowAt(row)).join("\n");
      return { rows: text.trimEnd().split("\n"), cursor: [buffer.cursorY, buffer.cursorX] };
    },
  };
}

test.each([
  ["left and right", `ad${LEFT}${LEFT}${LEFT}${RIGHT}b\x1bOD\x1bOCc`, "abcd"],
  ["Home and End", `c${HOME}b${END}d\x1bOHa\x1bOFe`, "abcde"],
  ["their numbered forms", "c\x1b[1~b\x1b[4~d\x1b[7~a\x1b[8~e", "abcde"],
  ["^A, ^E, ^B and ^F", "b\x01a\x05d\x02c\x06e", "abcde"],
  ["Delete", `a語e\u0301b${HOME}${RIGHT}${DELETE}${DELETE}${END}${DELETE}`, "ab"],
  ["^W", "copy one two  \x17\x17x", "copy x"],
  ["^K", `list all${LEFT.repeat(4)}\x0b`, "list"],
  ["^U in the middle", `junk${LEFT}\x15ok`, "ok"],
  ["moves by words", "a c\x1b[1;5Db \x01\x1b[1;5C!", "a! b c"],
  ["steps over an emoji", `a😀${LEFT}b${RIGHT}c`, "ab😀c"],
  ["up and down", `x${UP}${UP}${UP}\x1bOB!`, "who!"],
  ["coming back to the draft", `x\x1bOA${DOWN}${DOWN}y`, "xy"],
  ["a bracketed paste", "a\x1b[200~b\x01\x0c\tc\x1b[201~\x01>", ">ab\tc"],
])("edits with %s, wherever the bytes are split", (_, keys, line) => {
  for (const packets of splits(encodeText(`${keys}\r`))) {
    const { terminal, read } = connect({ past: ["list", "who"] });
    const reader = read();
    for (const packet of packets) terminal.received(packet);
    expect(reader.run().result).toBe(line);
  }
});

describe("the screen", () => {
  test("gets no escape sequence from plain typing, however it wraps", () => {
    const { host, type, read } = connect();
    const reader = read("> ");
    const text = "a語e\u0301\tb ".repeat(30);
    type(`${text}x\b\r`);
    reader.run();
    expect(host.output).toBe(`> ${text}x\b \b\r\n`);
  });

  test("gets only the character for typing at the end, even after an edit", () => {
    const { host, type, read } = connect();
    read();
    type(`${"x".repeat(50)}${HOME}y`);
    type(END);
    host.output = "";
    type("z");
    expect(host.output).toBe("z");
  });

  test("is drawn once for a flood of edits", () => {
    const { host, type, read } = connect({ rows: 100, past: ["x".repeat(1000)] });
    read();
    type(`${UP}${DOWN}\x0c`.repeat(5000) + UP);
    expect(host.output.length).toBeLessThan(1100);
  });

  test("shows a notice beneath the whole line, and the line again with its cursor", () => {
    const { terminal, type, read, look } = connect({ cols: 10 });
    read("> ");
    type(`0123456789${HOME}`);
    terminal.announce("News.");
    const line = ["> 01234567", "89"];
    expect(look()).toEqual({ rows: [...line, "News.", ...line], cursor: [3, 2] });
    type("\x0c");
    expect(look()).toEqual({ rows: line, cursor: [0, 2] });
    type("\x03");
    expect(look().cursor).toEqual([1, 2]);
  });

  test("of unknown width gets a long line again, in rows of 80", () => {
    const { type, read, look } = connect({ cols: 100, told: false });
    read();
    type(`${"x".repeat(90)}${HOME}y`);
    const rows = ["x".repeat(90), `y${"x".repeat(79)}`, "x".repeat(11)];
    expect(look()).toEqual({ rows, cursor: [1, 1] });
  });

  test("gets a long line again at the first key after a change of width", () => {
    const { terminal, screen, type, read, look } = connect();
    read();
    type("x".repeat(15));
    screen.resize(10, 24);
    terminal.resized({ columns: 10, rows: 24 });
    type(`${HOME}y`);
    expect(look().rows.slice(-2)).toEqual([`y${"x".repeat(9)}`, "x".repeat(6)]);
  });

  test("shows nothing of a secret line, which recalls nothing", () => {
    const { host, terminal, type } = connect({ past: ["who"] });
    const reader = new Task(terminal.readLine({ prompt: "", secret: true }));
    type(`se${UP}${LEFT}\x0ccret\t`);
    type("\r");
    expect([reader.run().result, host.output]).toEqual(["secret\t", "\r\n"]);
  });
});

test("the history keeps the newest lines within both limits, without blanks or repeats", () => {
  const history = new History();
  for (let count = 0; count <= HISTORY_LINES; count++) {
    for (const line of [`${count}`, " ", `${count}`]) history.add(line);
  }
  expect([history.at(HISTORY_LINES)?.text, history.at(HISTORY_LINES + 1)]).toEqual([
    "1",
    undefined,
  ]);
  for (const letter of "abc") history.add(letter.repeat(HISTORY_BYTES / 2));
  expect([1, 2, 3].map((age) => history.at(age)?.text[0])).toEqual(["c", "b", undefined]);
});

/** A very simple editor to compare with: it keeps letters in an array and fills rows one by one. */
class Model {
  letters: string[] = [];
  at = 0;
  age = 0;
  lines: string[][];

  constructor(past) {
    this.lines = [[], ...past.toReversed()].map((line) => [...line]);
  }

  cut(from, to) {
    this.letters.splice(from, to - from);
    this.at = from;
  }

  recall(by) {
    if (this.lines[this.age + by] === undefined) return;
    this.lines[this.age] = this.letters;
    this.age += by;
    this.letters = this.lines[this.age];
    this.at = this.letters.length;
  }

  press(key) {
    const { letters, at } = this;
    if (key === LEFT) this.at = Math.max(0, at - 1);
    else if (key === RIGHT) this.at = Math.min(letters.length, at + 1);
    else if (key === HOME) this.at = 0;
    else if (key === END) this.at = letters.length;
    else if (key === UP || key === DOWN) this.recall(key === UP ? 1 : -1);
    else if (key === DELETE) this.cut(at, at + 1);
    else if (key === "\b") this.cut(Math.max(0, at - 1), at);
    else if (key === "\x0b") this.cut(at, letters.length);
    else if (key === "\x15") this.cut(0, letters.length);
    else if (key === "\x17") {
      const last = letters.slice(0, at).findLastIndex((letter) => letter !== " ");
      this.cut(letters.slice(0, last + 1).lastIndexOf(" ") + 1, at);
    } else if (key !== "\x0c") letters.splice(this.at++, 0, key);
  }

  picture(prompt, width) {
    const rows = [prompt];
    let column = prompt.length;
    let cursor;
    for (const [index, letter] of [...this.letters, " "].entries()) {
      const columns = letter === "語" ? 2 : 1;
      if (column + columns > width) {
        rows.push("");
        column = 0;
      }
      if (index === this.at) cursor = [rows.length - 1, column];
      rows[rows.length - 1] += letter;
      column += columns;
    }
    return { rows: rows.map((row) => row.trimEnd()), cursor };
  }
}

const LETTERS = [..."abc  é語語", "e\u0301"];
const EDITS = [LEFT, LEFT, LEFT, RIGHT, HOME, END, UP, DOWN, DELETE, ..."\b\b\b\x0b\x15\x17\x0c"];

test.each([
  ["a narrow screen", { cols: 11, rows: 60 }],
  ["a screen too short for the line", { cols: 10, rows: 3 }],
  ["a screen of unknown width", { cols: 93, told: false }],
])(
  "random keys in random packets give the line and the picture of a plain model, on %s",
  (_, size) => {
    const { below, chance, pick } = randomFrom(SEED);
    const letters = (most) => Array.from({ length: below(most) }, () => pick(LETTERS));
    const width = size.told === false ? 80 : size.cols;
    for (let count = 0; count < cases(150); count++) {
      const past = [
        ["1", ...letters(3 * width)],
        ["2", ...letters(width)],
      ];
      const prompt = pick(["", "> ", "ask: "]);
      const { terminal, type, read, look } = connect({
        ...size,
        past: past.map((line) => line.join("")),
      });
      const model = new Model(past);
      const reader = read(prompt);
      const pressed = size.told === false ? ["\x0c"] : [];
      type(pressed.join(""));
      for (let round = 0; round < 25; round++) {
        const keys = chance(0.4) ? letters(width) : letters(4).map(() => pick(EDITS));
        for (const key of keys) model.press(key);
        pressed.push(...keys);
        for (let bytes = encodeText(keys.join("")); bytes.length > 0; ) {
          const length = 1 + below(bytes.length);
          terminal.received(bytes.subarray(0, length));
          bytes = bytes.subarray(length);
        }
        expectPicture(
          look(),
          model.picture(prompt, width),
          { ...size, width },
          JSON.stringify(pressed),
        );
      }
      type("\r");
      expect(reader.run().result).toBe(model.letters.join(""));
    }
  },
  FUZZ_TIME_LIMIT,
);

/** The screen must show the rows around the model's cursor, and nothing else. */
function expectPicture(seen, wanted, { width, rows: height = 24 }, keys) {
  // Plain echo leaves the cursor past the last column, until the next character comes.
  const [row, column] = seen.cursor[1] === width ? [seen.cursor[0] + 1, 0] : seen.cursor;
  const top = wanted.cursor[0] - row;
  const inSight = wanted.rows.slice(top, top + height);
  // To fill the last place on the screen would scroll it, so that letter may be left out.
  const bottom = seen.rows[height - 1] ?? "";
  if (inSight[height - 1]?.replace(/ *.\u0301?$/, "") === bottom) inSight[height - 1] = bottom;
  expect([seen.rows.join("\n"), column], keys).toEqual([
    inSight.join("\n").trimEnd(),
    wanted.cursor[1],
  ]);
}
