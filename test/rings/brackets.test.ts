import { expect, test } from "vitest";
import { MemoryDisk } from "../../emu/disk/disk.js";
import { Pack } from "../../emu/disk/pack.js";
import { Machine } from "../../emu/machine.js";
import { permits, Reference } from "../../emu/memory/descriptors.js";
import { AddressSpace } from "../../rings/address-space.js";
import { denial, descriptorAccess } from "../../rings/brackets.js";
import { Supervisor } from "../../rings/supervisor.js";
import { SimulatedClock } from "../harness/simulated-host.js";

/** Restates the rule independently of the product: the rings and mode that each operation needs. */
function rule(operation, ring, [r1, r2, r3], letters) {
  const [lowest, highest, needed] = {
    read: [0, r2, "r"],
    write: [0, r1, "rw"],
    extend: [0, r1, "rwa"],
    execute: [r1, letters.includes("e") ? r2 : r3, "e"],
    "call a gate": [r2 + 1, r3, "e"],
  }[operation];
  if (ring < lowest || ring > highest) return "ring_brackets";
  return [...needed].every((letter) => letters.includes(letter)) ? "allowed" : "no_access";
}

const MODES = Array.from({ length: 16 }, (_, mode) => [
  mode,
  [..."rewa"].filter((_, at) => mode & (8 >> at)).join(""),
]);

const triples = (rings) =>
  rings.flatMap((r1) =>
    rings.flatMap((r2) => rings.filter((r3) => r1 <= r2 && r2 <= r3).map((r3) => [r1, r2, r3])),
  );

test("the descriptor follows the rule for all 64 rings, all brackets and all modes", () => {
  const rings = Array.from({ length: 64 }, (_, ring) => ring);
  const wrong: unknown[] = [];
  let cases = 0;
  for (const [mode, letters] of MODES) {
    const [r, e, w] = [..."rew"].map((letter) => letters.includes(letter));
    for (const [write, read, call] of triples(rings)) {
      const protection = { mode, brackets: { write, read, call } };
      for (let ring = 0; ring < 64; ring++, cases++) {
        const access = descriptorAccess(ring, protection);
        const right =
          permits(access, Reference.read) === (r && ring <= read) &&
          permits(access, Reference.write) === (r && w && ring <= write) &&
          permits(access, Reference.execute) === (e && write <= ring && ring <= read) &&
          (ring <= read || (access === 0o20) === (e && ring <= call));
        if (!right && wrong.length < 5) wrong.push([ring, letters, write, read, call]);
      }
    }
  }
  expect(wrong).toEqual([]);
  expect(cases).toBe(64 * 45760 * 16);
});

test("real references through the appending unit follow the rule, and a denial names its cause", () => {
  const machine = new Machine(Pack.format(new MemoryDisk()), new SimulatedClock(), 16);
  const { unit, storage } = machine;
  const segment = storage.create(true);
  let protection;
  const space = new AddressSpace(new Supervisor(machine), {
    person: "Smith",
    project: "Lab",
    tag: "a",
  });
  const number = space.initiate(
    {
      segment,
      pathname: () => ">x",
      protection: () => protection,
      extendTo: (pages) => storage.resize(segment, pages),
    },
    4,
  );
  const operations = {
    read: () => unit.read(number, 5),
    write: () => unit.write(number, 5, 1),
    execute: () => unit.translate(number, 5, Reference.execute),
    extend: () => unit.write(number, 1024, 1),
  };
  const outcome = (work) => {
    try {
      work();
      return "allowed";
    } catch (error) {
      return error.code;
    }
  };

  const rings = [0, 1, 4, 5, 63];
  for (const brackets of triples(rings)) {
    for (const [mode, letters] of MODES) {
      protection = { mode, brackets: { write: brackets[0], read: brackets[1], call: brackets[2] } };
      segment.cutDescriptors();
      for (const ring of rings) {
        storage.resize(segment, 1);
        space.load(ring);
        for (const [operation, work] of Object.entries(operations)) {
          const expected = rule(operation, ring, brackets, letters);
          const said = denial(operation, ring, protection, ">x")?.code ?? "allowed";
          expect([outcome(work), said], `${operation} ${ring} (${brackets}) ${letters}`).toEqual([
            expected,
            expected,
          ]);
        }
        if (ring > brackets[1]) {
          expect(unit.control(number) === 0o20).toBe(
            rule("call a gate", ring, brackets, letters) === "allowed",
          );
        }
      }
    }
  }
});
