// Gives random input to the telnet decoder, the line editor and the login dialogue.

import { expect, test } from "vitest";
import {
  COMMAND,
  escapeData,
  OPTION,
  TelnetProtocol,
} from "../../terminals/host/telnet-protocol.js";
import { cases, randomFrom, SEED } from "../harness/fuzz.js";
import { mutateText, spoil, times } from "../harness/mutate.js";
import { bootStarter, expectNoBug, trials, typeable } from "./trials.js";

const { IAC, SB, SE, DM, WILL, WONT, DO, DONT } = COMMAND;

function wireNoise({ below, chance, pick }) {
  const pieces = [
    () => [below(256)],
    () => [IAC, pick(Object.values(COMMAND))],
    () => [IAC, pick([WILL, WONT, DO, DONT]), pick([...Object.values(OPTION), below(256)])],
    () => [IAC, SB, OPTION.WINDOW_SIZE, ...times(3 + below(3), () => pick([0, 80, IAC])), IAC, SE],
    () => (chance(0.01) ? [IAC, SB, ...times(4090 + below(12), () => 0), IAC, SE] : []),
  ];
  return Uint8Array.from(times(below(30), () => pick(pieces)()).flat());
}

/** Decodes the bytes, split into packets whose lengths come from `nextLength`. */
function decoded(bytes, nextLength = () => bytes.length) {
  const protocol = new TelnetProtocol();
  protocol.opening();
  const all = { reply: [], input: [], size: undefined };
  for (let at = 0, end = 0; at < bytes.length; at = end) {
    end = at + nextLength();
    const { reply, input, size } = protocol.decode(bytes.subarray(at, end));
    all.reply.push(...reply);
    all.input.push(...input.flatMap((item) => (typeof item === "string" ? item : [...item])));
    all.size = size ?? all.size;
  }
  return { ...all, broken: protocol.broken };
}

test("telnet decodes bytes the same however they are split, and never amplifies them", () => {
  const random = randomFrom(SEED);
  for (let round = 0; round < cases(2000); round++) {
    const bytes = wireNoise(random);
    const whole = decoded(bytes);
    expect(decoded(bytes, () => 1 + random.below(6))).toEqual(whole);
    // "Abort output" is two bytes that give both a reply of two bytes and a signal.
    const input = whole.input.filter((item) => item !== "abort output");
    expect(whole.reply.length + input.length).toBeLessThanOrEqual(bytes.length);
    const data = bytes.filter((byte) => byte !== DM);
    expect(decoded(escapeData(data)).input.join()).toBe(data.join());
  }
});

const KEYS = [
  ..."\x01\x02\x04\x05\x06\b\t\t\t\x0b\x0c\x0e\x10\x12\x14\x15\x17\x19\x7f\x1b#@\\ é語😀\u0301",
  ...["A", "B", "C", "D", "3~", "1;5D", "200~", "201~", "9".repeat(300)].map(
    (key) => `\x1b[${key}`,
  ),
  ...["pr", "list ", ">udd>", ">samples>h", "<", '"', "[", " -", "x".repeat(1500)],
];

test("the line editor takes any keys, on a screen of any size", () =>
  trials("Smith", 200, async (trial, { below, chance, pick }) => {
    const { listener } = trial.terminal;
    const keys = times(below(30), () => pick(KEYS));
    trial.stored = JSON.stringify(keys);
    const extent = () => pick([0, 1, 2, 3, 24, 80, 65_535]);
    for (const key of keys) {
      if (chance(0.05)) listener.resized({ columns: extent(), rows: extent() });
      trial.terminal.send(key);
      await trial.system.clock.settle(5);
    }
    await trial.type("");
  }));

const LOGINS = [
  "login Smith ProgLing -ring 5 -brief",
  "l Smith.ProgLing -home_dir >udd>ProgLing -no_start_up",
  "login Jones -process_overseer special_listener",
  "enter Visitor Guest",
  "enterp Visitor Class",
  "help",
];

test("the login dialogue answers any line, and admits no person on a wrong password", async () => {
  const random = randomFrom(SEED);
  const system = await bootStarter();
  const verdicts = new Set();
  for (let round = 0; round < cases(300); round++) {
    const terminal = await system.connect();
    const line = typeable(spoil(random, random.pick(LOGINS), 1300));
    const password = random.chance(0.6) ? "smith" : typeable(`x${mutateText(random, "smith")}x`);
    terminal.send(`${line}\r${password}\r`);
    // Let enough time pass to cover the delay after a wrong password.
    await system.clock.advance(60_000);
    const printed = terminal.news();
    const person = /^(\w+)\.\w+ logged in /m.exec(printed)?.[1];
    if (person !== undefined && person !== "anonymous")
      expect([person, password], line).toEqual(["Smith", "smith"]);
    if (person === undefined && !terminal.hungUp && !/logged|hangup/.test(printed))
      expect(await terminal.type("hello"), line).toMatch(/^Load = /m);
    expectNoBug(system, printed, line);
    verdicts.add(person !== undefined);
    await terminal.drop();
  }
  expect(verdicts.size).toBe(2);
});
