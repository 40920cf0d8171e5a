// Tests the limits of a terminal and of the console. Each limit is reached exactly, and then
// exceeded by one.

import xterm from "@xterm/headless";
import { expect, test, vi } from "vitest";
import { encodeText } from "../../base/utf8.js";
import { EmulatedScreen } from "../../terminals/console/emulated-screen.js";
import { OperatorLog } from "../../terminals/console/operator-log.js";
import { Terminal } from "../../terminals/terminal.js";
import { session } from "../commands/language/session.js";
import { Task } from "../terminals/task.js";
import { lines } from "./edges.js";
import { numbered } from "./numbered.js";

const UP = "\x1b[A";

/** A terminal whose host takes what it is given, and always asks for no more. */
function unreadTerminal() {
  const line = { name: "tty01", transmit: vi.fn(() => false), holdInput: vi.fn() };
  const sent = () => line.transmit.mock.calls.map(([bytes]) => Buffer.from(bytes)).join("");
  return { line, sent, terminal: new Terminal(line) };
}

/** Returns what the terminal prints for keys that arrive together. */
async function press(terminal, keys) {
  terminal.send(keys);
  await terminal.system.clock.settle();
  return terminal.news();
}

test("a typed line of 4,096 bytes runs, and none of a longer one does", async () => {
  const { smith } = await session();
  const line = (bytes) => "string ran;".padEnd(bytes);
  expect(await smith.run(line(4096))).toBe("ran");
  expect(await smith.type(line(4097))).toMatch(/^string ran; +\n.*longer than 4,096 bytes.*\nr /);
});

test("the sender waits at 128 KiB of type-ahead, until more than half has been read", () => {
  const { line, terminal } = unreadTerminal();
  line.transmit.mockReturnValue(true);
  const read = () => new Task(terminal.readLine({ prompt: "", secret: true })).result;
  terminal.received(encodeText(lines(64, () => "x".repeat(1023)).padEnd(131_071, "\n")));
  expect(line.holdInput.mock.calls).toEqual([]);
  terminal.received(encodeText("\n"));
  for (let count = 0; count < 64; count++) expect(read()).toHaveLength(1023);
  expect(line.holdInput.mock.calls).toEqual([[true]]);
  read();
  expect(line.holdInput.mock.calls).toEqual([[true], [false]]);
});

test.each([
  ["200 lines", numbered("string ", 199)],
  ["32 KiB", numbered("string ", 8).map((line, at) => line.padEnd(at === 0 ? 4084 : 4096, "x"))],
])("the history holds %s, and then drops the oldest", async (_, later) => {
  const oldest = async (typed) => {
    const { smith } = await session();
    await smith.type("string first", ...typed);
    return (await press(smith, `${UP.repeat(201)}\r`)).match(/^(\w+)\nr /m)[1].slice(0, 5);
  };
  expect(await oldest(later)).toBe("first");
  expect(await oldest([...later, "x"])).toMatch(/^1x*$/);
});

test("a Tab lists 100 names, and counts the next", async () => {
  const { smith } = await session();
  const listing = async () => {
    await press(smith, "print n");
    return (await press(smith, "\t")) + (await press(smith, "\x15"));
  };
  await smith.run(`create ${numbered("n", 100).join(" ")}`);
  const whole = await listing();
  await smith.run("create n101");
  const cut = await listing();
  for (const shown of [whole, cut]) expect(shown.match(/n\d+/g)).toHaveLength(100);
  expect(whole).not.toMatch(/more/);
  expect(cut).toContain("(1 more)");
});

test("a Tab completes at the end of a burst of 256 bytes, and is a blank after a longer one", async () => {
  const { smith } = await session({ notes: "" });
  const after = async (bytes) => {
    await press(smith, `${"string".padEnd(bytes - 2)}n\t`);
    return (await press(smith, "\r")).split("\n")[1];
  };
  expect([await after(256), await after(257)]).toEqual(["notes", "n"]);
});

test("a width is from 10 to 4,096, and is kept when another is refused", async () => {
  const { smith } = await session();
  for (const [width, past] of [
    [10, 9],
    [4096, 4097],
  ]) {
    await smith.run(`set_tty -modes ll${width}`);
    expect(await smith.run(`set_tty -modes ll${past}`)).toMatch(/from 10 to 4096/);
    expect(await smith.run("set_tty")).toContain(`ll${width}`);
  }
});

test.each([
  [2048, true],
  [2049, false],
])("a writer of %i characters to a host that wants no more goes on: %s", (length, goesOn) => {
  const { sent, terminal } = unreadTerminal();
  const writer = new Task(terminal.write("x".repeat(length)));
  expect([writer.done, sent().length]).toEqual([goesOn, 2048]);
  terminal.drained();
  expect([writer.run().done, sent().length]).toEqual([true, length]);
});

test.each([
  [64, "n1"],
  [65, "Dropped 1 earlier notice while this terminal was not reading.\r\nn2"],
])("of %i notices for a terminal that is not reading, 64 are kept", (count, beginning) => {
  const { sent, terminal } = unreadTerminal();
  for (const notice of ["stall", ...numbered("n", count)]) terminal.announce(notice);
  terminal.drained();
  expect(sent()).toMatch(new RegExp(`^stall\r\n${beginning}\r\n(n\\d+\r\n){63}$`));
});

test("a built-in terminal keeps 1,000 rows above its screen", async () => {
  const emulated = new EmulatedScreen(xterm.Terminal);
  emulated.resize({ columns: 80, rows: 1 });
  const oldestAfter = async (text) => {
    await new Promise((shown) => emulated.write(encodeText(text), shown));
    emulated.scrollBack(2000);
    return emulated.rows()[0];
  };
  expect(await oldestAfter(lines(1000, (at) => `${at}\r`))).toBe("1");
  expect(await oldestAfter("\r\n")).toBe("2");
});

test("the operator's panel keeps the last 4,096 lines", () => {
  const operatorLog = new OperatorLog();
  const oldestAfter = (printed) => {
    for (const line of printed) operatorLog.print(line);
    return operatorLog.rows(80, 5000)[0].at(-1).text;
  };
  expect([oldestAfter(numbered("n", 4096)), oldestAfter(["more"])]).toEqual(["n1", "n2"]);
});
