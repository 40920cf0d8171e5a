import { expect, test } from "vitest";
import { encodeText } from "../../../base/utf8.js";
import {
  COMMAND,
  escapeData,
  OPTION,
  SUBNEGOTIATION_LIMIT,
  TelnetProtocol,
} from "../../../terminals/host/telnet-protocol.js";
import { splits } from "../splits.js";

const { IAC, WILL, WONT, DO, DONT, SB, SE, IP, BRK, DM, NOP, EC, EL, AO, AYT } = COMMAND;
const { ECHO, SUPPRESS_GO_AHEAD: SGA, BINARY, TIMING_MARK: TM } = OPTION;
const [TERMINAL_TYPE, WINDOW_SIZE] = [24, 31];
const text = [...encodeText("é語😀\r\0")];

function opened() {
  const protocol = new TelnetProtocol();
  protocol.opening();
  return protocol;
}

test("offers to echo and to suppress go-aheads, and asks for eight bits and the size", () => {
  expect([...new TelnetProtocol().opening()]).toEqual([
    IAC,
    WILL,
    ECHO,
    IAC,
    WILL,
    SGA,
    IAC,
    WILL,
    BINARY,
    IAC,
    DO,
    BINARY,
    IAC,
    DO,
    OPTION.WINDOW_SIZE,
  ]);
});

// biome-ignore format: a case reads best as its name, the wire, the input and the reply
test.each([
  ["passes text", text, text, []],
  ["undoubles IAC", [IAC, IAC, 97], [IAC, 97], []],
  ["does not answer answers", [IAC, DO, ECHO, IAC, DONT, SGA, IAC, WILL, BINARY], [], []],
  ["agrees once", [IAC, WILL, SGA, IAC, WILL, SGA], [], [IAC, DO, SGA]],
  ["never lets the client echo", [IAC, WILL, ECHO], [], [IAC, DONT, ECHO]],
  [
    "declines each request, and does not answer a refusal",
    [IAC, DO, 99, IAC, DONT, 99, IAC, DO, 99, IAC, WILL, 99, IAC, WILL, 99, IAC, WONT, 99],
    [], [IAC, WONT, 99, IAC, WONT, 99, IAC, DONT, 99, IAC, DONT, 99],
  ],
  ["agrees to an option that the client first refused", [IAC, DONT, ECHO, IAC, DO, ECHO], [], [IAC, WILL, ECHO]],
  ["answers Abort Output with a data mark", [97, IAC, AO], [97, "abort output"], [IAC, DM]],
  [
    "lets an option go off and on again",
    [IAC, DO, SGA, IAC, DONT, SGA, IAC, DONT, SGA, IAC, DO, SGA],
    [], [IAC, WONT, SGA, IAC, WILL, SGA],
  ],
  [
    "consumes an opening burst",
    [IAC, WILL, WINDOW_SIZE, IAC, WILL, TERMINAL_TYPE, IAC, SB, WINDOW_SIZE, 0, IAC, IAC, SE, 24,
      IAC, SE, IAC, NOP, ...text],
    text, [IAC, DONT, TERMINAL_TYPE],
  ],
  ["ends a subnegotiation at a command", [IAC, SB, 1, IAC, IP, 97], ["interrupt", 97], []],
  ["keeps interrupts in order", [97, IAC, IP, 98, IAC, BRK], [97, "interrupt", 98, "interrupt"], []],
  ["answers every timing mark", [IAC, DO, TM, IAC, DO, TM], [], [IAC, WILL, TM, IAC, WILL, TM]],
  ["drops a Synch, whole or either half", [IAC, DM, 97, IAC, IP, DM, 98, IAC, 99], [97, "interrupt", 98, 99], []],
  ["reports a data mark that may be a Latin-1 letter", [97, DM, 98], [97, "bare mark", 98], []],
  ["turns the editing commands into keys", [IAC, EC, IAC, EL], [0x08, 0x15], []],
])("%s, wherever the bytes are split", (_, wire, input, reply) => {
  for (const packets of splits(Uint8Array.from(wire))) {
    const protocol = opened();
    const decoded = packets.map((packet) => protocol.decode(packet));
    const items = decoded.flatMap((each) => each.input);
    expect(items.flatMap((item) => (typeof item === "string" ? item : [...item]))).toEqual(input);
    expect(decoded.flatMap((each) => [...each.reply])).toEqual(reply);
  }
});

test.each([
  ["a size", [WINDOW_SIZE, 0, 132, 0, 50], [{ columns: 132, rows: 50 }]],
  ["a doubled IAC", [WINDOW_SIZE, 1, IAC, IAC, 0, SE], [{ columns: 511, rows: 240 }]],
  ["too few bytes", [WINDOW_SIZE, 0, 80], []],
  ["too many", [WINDOW_SIZE, 0, 80, 0, 24, 0], []],
  ["another option", [TERMINAL_TYPE, 0, 80, 0, 24], []],
])("takes only a valid window size from a subnegotiation with %s", (_, parameters, sizes) => {
  for (const packets of splits(Uint8Array.of(IAC, SB, ...parameters, IAC, SE))) {
    const protocol = opened();
    expect(packets.flatMap((packet) => protocol.decode(packet).size ?? [])).toEqual(sizes);
  }
});

test("counts each Are You There", () => {
  for (const packets of splits(Uint8Array.of(IAC, AYT, 97, IAC, AYT))) {
    const protocol = opened();
    expect(packets.reduce((sum, packet) => sum + protocol.decode(packet).questions, 0)).toBe(2);
  }
});

test("gives up on an endless subnegotiation, and lets none of it through", () => {
  const protocol = opened();
  protocol.decode(Uint8Array.of(IAC, SB, ...new Uint8Array(SUBNEGOTIATION_LIMIT)));
  expect(protocol.broken).toBe(false);
  expect(protocol.decode(encodeText("logout\r")).input).toEqual([]);
  expect(protocol.broken).toBe(true);
});

test("doubles IAC in output", () => {
  expect([...escapeData(Uint8Array.of(1, IAC, 2))]).toEqual([1, IAC, IAC, 2]);
});
