import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { decodeText, encodeText } from "../../base/utf8.js";
import { NOTICE_LIMIT, Terminal, TYPE_AHEAD_LIMIT } from "../../terminals/terminal.js";
import { LINE_LIMIT } from "../../terminals/typed-text.js";
import { cases, SEED } from "../harness/fuzz.js";
import { splits } from "./splits.js";
import { Task } from "./task.js";

function connect() {
  const host = { screen: "", accepting: true, held: false, hangups: 0 };
  const terminal = new Terminal({
    name: "tty01",
    transmit(bytes) {
      host.screen += decodeText(bytes);
      return host.accepting;
    },
    holdInput: (held) => Object.assign(host, { held }),
    hangUp: () => host.hangups++,
  });
  return {
    host,
    terminal,
    type: (text: string) => terminal.received(encodeText(text)),
    read: (prompt = "", secret = false) => new Task(terminal.readLine({ prompt, secret })),
    stall() {
      host.accepting = false;
      new Task(terminal.write("\n"));
      host.screen = "";
    },
    drain() {
      host.accepting = true;
      terminal.drained();
    },
  };
}

function transcript(packets: Uint8Array[], erkl = false) {
  const { host, terminal, read } = connect();
  terminal.modes.erkl = erkl;
  const lines: unknown[] = [];
  let reader = read();
  for (const packet of packets) {
    terminal.received(packet);
    for (; reader.run().done; reader = read()) lines.push(reader.result);
  }
  return { lines, screen: host.screen };
}

const rub = (columns: number) => "\b \b".repeat(columns);

describe("editing, wherever the bytes are split", () => {
  test.each([
    ["each line ending", "a\rb\nc\r\nd\r\0e\r", [..."abcde"], "a\r\nb\r\nc\r\nd\r\ne\r\n"],
    ["empty lines", "\r\r\n\n\r\0", ["", "", "", ""], "\r\n".repeat(4)],
    ["BS and DEL", "lx\bz\x7fs\r", ["ls"], `lx${rub(1)}z${rub(1)}s\r\n`],
    ["erasing nothing", "\b\x15a\r", ["a"], "a\r\n"],
    ["^U", "a語\x15b\r", ["b"], `a語${rub(3)}b\r\n`],
    ["erasing UTF-8", "é\b語\b😀\b\r", [""], `é${rub(1)}語${rub(2)}😀${rub(2)}\r\n`],
    ["erasing an accent with its letter", "ae\u0301\b\r", ["a"], `ae\u0301${rub(1)}\r\n`],
    ["erasing a tab", "abc\t\b\t\r", ["abc\t"], `abc\t${rub(5)}\t\r\n`],
    ["keys with nothing to do", "a\x1b[A\x1bOB\x1b[1;5C\x1b[[Ab\r", ["ab"], "ab\r\n"],
    ["a bracketed paste", "\x1b[200~a\rb\x1b[201~\r", ["a", "b"], "a\r\nb\r\n"],
    ["Enter inside an escape sequence", "a\x1b\rb\x1b[1\rc\r", [..."abc"], "a\r\nb\r\nc\r\n"],
    ["other control codes", "\0\x0fa\x07\u009b\x1a\r", ["a"], "a\r\n"],
    ["# and @ by default", "a#b@c\r", ["a#b@c"], "a#b@c\r\n"],
  ])("handles %s", (_, typed, lines, screen) => {
    for (const packets of splits(encodeText(typed))) {
      expect(transcript(packets)).toEqual({ lines, screen });
    }
  });

  test.each([
    ["lx#s", "ls"],
    ["junk@ls", "ls"],
    ["a\\@b\\#c", "a@b#c"],
    ["a\\b", "a\\b"],
    ["a\\x##", "a"],
  ])("in erkl mode, %s is %s", (typed, line) => {
    for (const packets of splits(encodeText(`${typed}\r`))) {
      expect(transcript(packets, true).lines).toEqual([line]);
    }
  });

  test("discards a line that is not UTF-8, says so, and reads the next", () => {
    for (const packets of splits(Buffer.from("\xe8\xaaa\x80\xff\xc3\rnext\r", "latin1"))) {
      const { lines, screen } = transcript(packets);
      expect(lines).toEqual(["next"]);
      expect(screen).toMatch(/^\ufffda\ufffd{3}\r\n.*not UTF-8.*\r\nnext\r\n$/);
    }
  });

  test("takes a line whose bad bytes were erased, and a U+FFFD that was typed in UTF-8", () => {
    const typed = Buffer.from("caf\xe9\be\r\xef\xbf\xbd\r", "latin1");
    expect(transcript([typed]).lines).toEqual(["cafe", "\ufffd"]);
  });

  test("any bytes give the same lines in any packets, and no control code but tab", () => {
    // ^C and ^S act on arrival, so for them the packets do matter.
    const other = fc.integer({ min: 4, max: 255 }).filter((code) => code !== 0x13);
    const byte = fc.oneof(fc.constantFrom(8, 10, 13, 27, 91), other);
    fc.assert(
      fc.property(fc.array(fc.array(byte), { size: "medium" }), (packets) => {
        const whole = transcript([Uint8Array.from(packets.flat())]);
        expect(transcript(packets.map((packet) => Uint8Array.from(packet))).lines).toEqual(
          whole.lines,
        );
        expect(whole.lines.join("")).not.toMatch(/(?!\t)\p{Cc}/u);
      }),
      { seed: SEED, numRuns: cases(100) },
    );
  });
});

describe("reading", () => {
  test("echoes each key at once, but wakes the reader only for a whole line", () => {
    const { host, type, read } = connect();
    const reader = read("> ");
    type("who");
    expect([host.screen, reader.woken, reader.blockedOn?.kind]).toEqual(["> who", false, "input"]);
    type("\r");
    expect(reader.run().result).toBe("who");
  });

  test("never echoes a password typed ahead of its prompt, nor edits it with # and @", () => {
    const { host, terminal, type, read } = connect();
    terminal.modes.erkl = true;
    const reader = read();
    type("login Smith\ra#b@x\bc\rwho\r");
    expect(reader.run().result).toBe("login Smith");
    expect(read("Password:", true).result).toBe("a#b@c");
    expect(host.screen).toBe("login Smith\r\nPassword:\r\n");
  });

  test("takes a line at the limit, and refuses a longer one whole", () => {
    const { type, read } = connect();
    const longest = "é".repeat(LINE_LIMIT / 2);
    type(`${longest}\r${longest}x\rnext\r${longest}xy\b\b\r${longest}x\x15ok\r`);
    expect(read().result).toBe(longest);
    expect(read).toThrow(
      expect.objectContaining({ code: "limit_reached", reason: expect.stringMatching("4,096") }),
    );
    expect([read().result, read().result, read().result]).toEqual(["next", longest, "ok"]);
  });

  test("holds the sender when type-ahead is full, and loses none of it", () => {
    const { host, type, read } = connect();
    const lineAt = (number: number) => String(number).padEnd(63, ".");
    let sent = 0;
    while (!host.held) type(`${lineAt(sent++)}\n`);
    expect(sent * 64).toBe(TYPE_AHEAD_LIMIT);
    for (let number = 0; number < sent; number++) {
      expect(read()).toMatchObject({ result: lineAt(number), yields: 1 });
    }
    expect(host.held).toBe(false);
  });

  test("starts clean after a read is abandoned", () => {
    const { host, terminal, type, read } = connect();
    read("Password:", true);
    type("sec");
    terminal.abandonRead();
    type("who\r");
    expect(read("> ").result).toBe("who");
    expect(host.screen).toBe("Password:\r\n> who\r\n");
  });

  test("stops echoing when the reader's generator is closed", () => {
    const { host, type, read } = connect();
    read().code.return("");
    type("secret");
    expect(host.screen).toBe("");
  });
});

describe("writing", () => {
  test("sends long text in pieces, yielding between them and splitting no character", () => {
    const { host, terminal } = connect();
    const text = `a${"😀".repeat(5000)}`;
    expect(new Task(terminal.write(`${text}\n`)).yields).toBeGreaterThan(2);
    expect(host.screen).toBe(`${text}\r\n`);
  });

  test("blocks while the host pushes back", () => {
    const { host, terminal, drain } = connect();
    host.accepting = false;
    const writer = new Task(terminal.write("x".repeat(100_000)));
    expect(writer.resume().blockedOn?.kind).toBe("output");
    expect(host.screen.length).toBeLessThan(5000);
    drain();
    expect([writer.run().done, host.screen.length]).toEqual([true, 100_000]);
  });

  test("starts a fresh line only when it has to", () => {
    const { host, terminal } = connect();
    terminal.freshLine();
    new Task(terminal.write("a\nb"));
    terminal.freshLine();
    terminal.freshLine();
    expect(host.screen).toBe("a\r\nb\r\n");
  });

  test.each([
    [false, "> wh\r\nNews.\r\n> who\r\n"],
    [true, "> \r\nNews.\r\n> \r\n"],
  ])("redraws the line after a notice (secret: %s)", (secret, screen) => {
    const { host, terminal, type, read } = connect();
    const reader = read("> ", secret);
    type("wh");
    terminal.announce("News.");
    type("o\r");
    expect([reader.run().result, host.screen]).toEqual(["who", screen]);
  });
});

describe("a stalled terminal", () => {
  test("puts off echo until it drains", () => {
    const { host, type, read, drain } = connect();
    const reader = read();
    host.accepting = false;
    type(`${"\t\b".repeat(20_000)}ok\r`);
    expect(host.screen.length).toBeLessThan(5000);
    drain();
    expect(reader.run().result).toBe("ok");
  });

  test("does not pile up prompts under repeated QUITs", () => {
    const { host, type, read, stall, drain } = connect();
    const reader = read("> ");
    stall();
    for (let count = 0; count < 100; count++) {
      type("\x03");
      reader.run();
    }
    drain();
    reader.run();
    expect(host.screen).toBe("> ");
  });

  test("keeps the newest notices, counts the rest, and sends them before a hangup", () => {
    const { host, terminal, stall } = connect();
    stall();
    for (let count = 1; count <= NOTICE_LIMIT + 10; count++) terminal.announce(`${count}\n`);
    expect(host.screen).toBe("");
    terminal.hangUp();
    expect(host.screen).toMatch(/^Dropped 10 earlier notices.*\r\n11\r\n(\d+\r\n)*74\r\n$/);
  });
});

describe("^S", () => {
  test("stops writers, echo and notices until ^Q, and loses none of them", () => {
    const { host, terminal, type, read } = connect();
    new Task(terminal.write("a"));
    type("\x13wh\x13o\r");
    const writer = new Task(terminal.write("text\n"));
    terminal.freshLine();
    terminal.announce("News.");
    terminal.drained();
    expect([writer.run().done, host.screen]).toEqual([false, "a"]);
    type("\x11");
    expect([writer.run().done, read().result]).toEqual([true, "who"]);
    expect(host.screen).toBe("a\r\nNews.\r\ntext\r\nwho\r\n");
  });

  test("and ^Q do not override a host that pushes back", () => {
    const { terminal, type, stall } = connect();
    stall();
    const writer = new Task(terminal.write("text"));
    type("\x13");
    type("\x11");
    expect(writer.resume().done).toBe(false);
  });

  test("gives way to full type-ahead, behind which a ^Q could not be seen", () => {
    const { host, terminal, type } = connect();
    type("\x13");
    const writer = new Task(terminal.write("text"));
    type("\n".repeat(TYPE_AHEAD_LIMIT - 1));
    expect(writer.run().done).toBe(false);
    type("\n");
    expect([writer.run().done, host.held]).toEqual([true, true]);
  });
});

describe("QUIT", () => {
  test("drops type-ahead and the half-typed line, and keeps what follows", () => {
    for (const packets of splits(encodeText("one\rtw\x1b[\x03new\r"))) {
      const { terminal, read } = connect();
      terminal.onQuit = vi.fn();
      for (const packet of packets) terminal.received(packet);
      expect(terminal.onQuit).toHaveBeenCalledOnce();
      expect(read().result).toBe("new");
    }
  });

  test("lets another read run, and a resumed read prompts again", () => {
    const { host, terminal, type, read } = connect();
    const first = read("1> ");
    type("half");
    terminal.interrupted();
    terminal.freshLine();
    const second = read("2> ");
    type("start\r");
    expect(second.run().result).toBe("start");
    first.resume();
    type("whole\r");
    expect(first.run().result).toBe("whole");
    expect(host.screen).toBe("1> half\r\n2> start\r\n1> whole\r\n");
  });

  test("closing a suspended read does not disturb the current one", () => {
    const { type, read } = connect();
    const first = read();
    type("\x03");
    const second = read();
    type("wh");
    first.code.return("");
    type("o\r");
    expect(second.run().result).toBe("who");
  });

  test("a suspended write goes on where it stopped", () => {
    const { host, terminal, type, read, stall, drain } = connect();
    stall();
    const writer = new Task(terminal.write("rest"));
    type("\x03start\r");
    const reader = read();
    drain();
    expect(reader.run().result).toBe("start");
    expect([writer.resume().done, host.screen]).toEqual([true, "start\r\nrest"]);
  });
});

test.each([
  ["hungUp", 1, 0],
  ["hangUp", 0, 1],
] as const)("after %s, reads block and writes are discarded", (how, reports, hangups) => {
  const { host, terminal, type, read, stall } = connect();
  terminal.onHangup = vi.fn();
  stall();
  type("unread\r");
  const writer = new Task(terminal.write("lost"));
  terminal[how]();
  terminal.hangUp();
  terminal.hungUp();
  terminal.announce("lost");
  expect([writer.run().done, read("> ").resume().done]).toEqual([true, false]);
  expect([terminal.connected, host.screen, host.hangups]).toEqual([false, "", hangups]);
  expect(terminal.onHangup).toHaveBeenCalledTimes(reports);
});

test("a burst of keys is edited by its reader, a little at a step", () => {
  const { host, type, read } = connect();
  const reader = read();
  for (let burst = 0; burst < 4; burst++) type("x".repeat(1000));
  expect(host.screen).toHaveLength(256);
  type("\r");
  expect(reader.run().result).toHaveLength(4000);
  expect(reader.yields).toBeGreaterThan(12);
});
