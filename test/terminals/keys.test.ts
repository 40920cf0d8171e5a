// Sends keys, as real terminals encode them, through the host's pause marker and the line editor.

import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { splitCommands } from "../../terminals/console/console-keys.js";
import { PauseMarker } from "../../terminals/host/pause-marker.js";
import { Terminal } from "../../terminals/terminal.js";
import { splits } from "./splits.js";
import { Task } from "./task.js";

const bytesOf = (text) => Buffer.from(text.replaceAll("⎋", "\x1b"), "latin1");

let time = 0;
beforeEach(() => {
  const clock = vi.spyOn(performance, "now").mockImplementation(() => time);
  onTestFinished(() => clock.mockRestore());
});

/** Returns the line that some packets produce. A number among them is a pause, in milliseconds. */
function lineOf(packets, { secret = false, ahead = false } = {}) {
  const terminal = new Terminal({ name: "t", transmit: () => true, holdInput() {}, hangUp() {} });
  terminal.history.add("past");
  const read = () => new Task(terminal.readLine({ prompt: "", secret, history: terminal.history }));
  const early = ahead ? undefined : read();
  const pauses = new PauseMarker();
  for (const packet of packets) {
    if (typeof packet === "number") time += packet;
    else terminal.received(pauses.mark(typeof packet === "string" ? bytesOf(packet) : packet));
  }
  return (early ?? read()).run().result;
}

/** Each case is a list of sequences that have the same effect. */
const each = (cases) =>
  test.each(cases.flatMap(([keys, ...rest]) => keys.split(" ").map((key) => [key, ...rest])));

each([
  ["⎋[D ⎋OD ⎋[1;2D ⎋[d", "one tw|o three"],
  ["⎋[C ⎋OC ⎋[1;2C ⎋[c", "one two |three"],
  ["⎋[1;5D ⎋[1;3D ⎋[1;6D ⎋[1;9D ⎋[5D ⎋O5D ⎋Od ⎋⎋[D ⎋⎋OD ⎋b", "one |two three"],
  ["⎋[1;5C ⎋[1;7C ⎋O1;5C ⎋Oc ⎋⎋[C ⎋f", "one two three|"],
  ["⎋[H ⎋OH ⎋[1~ ⎋[7~ ⎋[1;2H ⎋[1;5H ⎋[1;5~ ⎋[7$ ⎋[7^ ⎋[7@", "|one two three"],
  ["⎋[F ⎋OF ⎋[4~ ⎋[8~ ⎋[K ⎋Ow ⎋[1;5F ⎋[8$ ⎋[8^", "one two three|"],
  ["⎋[3~ ⎋[3;2~ ⎋[3;5~ ⎋[3$ ⎋[3^", "one two|three"],
  ["⎋\x7f ⎋\b", "one | three"],
  ["⎋d", "one two|"],
  ["⎋[A ⎋OA ⎋[1;5A ⎋[a ⎋Oa", "past|"],
  ["⎋OP ⎋O2P ⎋[1;2P ⎋[15~ ⎋[23$ ⎋[11^ ⎋[[A ⎋[[E ⎋[2$ ⎋[@ ⎋[V ⎋[U ⎋[Z ⎋[M", "one two| three"],
  ["⎋x ⎋. ⎋/ ⎋1 ⎋( ⎋] ⎋P ⎋_ ⎋^ ⎋X ⎋(B ⎋[[ ⎋O ⎋[99;99z", "one two| three"],
  ["⎋[24;80R ⎋[?1;2c ⎋[?2004;1$y ⎋[<0;3;4M ⎋[I ⎋[200~⎋[201~", "one two| three"],
  ["⎋]11;rgb:0/0/0\x07 ⎋]0;\xc3\xa9⎋\\ ⎋P1$r0m⎋\\ ⎋P>|x(1)⎋\\ ⎋_any⎋\\", "one two| three"],
  ["⎋]11;cut⎋[H ⎋[1;⎋[H", "|one two three"],
])("%j gives %j, wherever the bytes are split", (key, line) => {
  for (const packets of splits(bytesOf(`${key}|\r`))) {
    expect(lineOf([`one two three${"\x02".repeat(6)}`, ...packets])).toBe(line);
  }
});

test("the keypad's Enter ends the line", () => expect(lineOf(["a⎋OM"])).toBe("a"));

test("a long reply is skipped whole", () => {
  expect(lineOf([`⎋]52;c;${"A".repeat(9000)}\x07ok\r`])).toBe("ok");
});

describe("a pause", () => {
  each([["⎋ ⎋⎋ ⎋[ ⎋[1; ⎋O ⎋[[ ⎋] ⎋]11;rgb ⎋P ⎋P1$r ⎋]0;a⎋ ⎋("]])(
    "after %j eats nothing, even in type-ahead",
    (start) => {
      for (const ahead of [false, true]) {
        for (const line of ["string a", "basic", "[wd]", "10 END", "OK", "A"])
          expect(lineOf([start, 600, `${line}\r`], { ahead })).toBe(line);
      }
    },
  );

  test("as short as a typist's tells ESC and a key from Alt with that key", () => {
    expect(lineOf(["a ⎋", 150, "b⎋", 150, "c⎋", 150, "\x7f⎋", 150, "P\r"])).toBe("a bP");
  });

  test("as long as a slow network's does not break a key", () => {
    expect(lineOf(["ac⎋", 300, "[", 300, "1;2", 300, "Db\r"])).toBe("abc");
  });

  test("ends a paste whose closing mark was lost", () => {
    expect(lineOf(["⎋[200~b", 600, "\x01a\r"])).toBe("ab");
  });

  test("is marked in the console too, which takes its page keys from the same table", () => {
    const sorted = (text) => [...splitCommands(bytesOf(text))];
    expect(sorted("⎋[V⎋[6~")).toEqual(["page back", "page forward"]);
    const first = sorted("⎋");
    time += 600;
    expect(lineOf([...first, ...sorted("who\r")])).toBe("who");
  });
});

test.each([
  ["a\xe4\xf6\xfc\xdf", "a\ufffd\ufffd\ufffd\ufffd"],
  ["a\xc2\x85", "a\ufffd"],
  ["a⎋\xe4", "a\ufffd"],
  ["a⎋x⎋b⎋d⎋ c", "axbd c"],
  ["a⎋[1x⎋Oz⎋[2", "a[1xOz[2"],
  ["a⎋]bc⎋Pde⎋\\⎋]0;f", "a]bcPde]0;f"],
  ["a⎋[D⎋[15~⎋OP⎋[200~b⎋[201~", "ab"],
])("the password %j loses nothing that was typed as text", (typed, password) => {
  for (const packets of splits(bytesOf(`${typed}\r`))) {
    expect(lineOf(packets, { secret: true })).toBe(password);
  }
});
