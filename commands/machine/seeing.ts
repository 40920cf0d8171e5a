// Commands for seeing the machine: what a descriptor says and why, and each crossing as it happens.

import { columns } from "../../base/phrases.js";
import { descriptorText } from "../../emu/memory/descriptors.js";
import { octal } from "../../emu/words.js";
import { type Access, hcs } from "../../hierarchy/gates.js";
import { SYSTEM_LIBRARY } from "../../hierarchy/names/pathname.js";
import { accessText, bracketsText, modeText } from "../../rings/brackets.js";
import { tty } from "../../terminals/gates.js";
import type { Command } from "../command.js";
import { pathsOf } from "../files/stars.js";

function bracketsVerdict({ ring, brackets: { write, read, call }, isDirectory }: Access): string {
  if (isDirectory) return `may list and search, and may ${ring <= write ? "" : "not "}change it`;
  if (ring > call) return "is outside them all";
  if (ring > read)
    return `is in the call bracket: it may only call gates, which run in ring ${read}`;
  if (ring < write) return "may read and write, but to execute would be an outward call";
  return `may read${ring === write ? ", write" : ""} and execute`;
}

const explainAccess: Command = {
  names: ["explain_access"],
  summary: "show how your access to a segment is worked out",
  operands: "PATH...",
  details:
    "The ACL gives a mode, the ring brackets take from it, and what is left becomes the segment " +
    "descriptor word, the SDW, in your ring's descriptor segment. The SDW shown is the real one. " +
    "PATH may end in a star name.",
  run: (shell, given) =>
    given.each(given.operands, function* (written) {
      yield* given.each(yield* pathsOf(shell, written, ["segment", "directory"]), function* (path) {
        const access = yield* shell.call(hcs.explain_access, path);
        const { match, mode, brackets, ring, descriptor } = access;
        const rows = [
          [
            "ACL:",
            match === ""
              ? "no entry matches you, so your mode is null"
              : `${match} matches first, and gives ${modeText(mode)}`,
          ],
          [
            "brackets:",
            `${bracketsText(brackets)}; by these alone, ring ${ring} ${bracketsVerdict(access)}`,
          ],
          ...(access.isDirectory
            ? [["SDW:", "none: a directory's words are in ring 0, and only gates reach them"]]
            : [
                ["SDW:", `${octal(descriptor, 12)}: ${descriptorText(descriptor)}`],
                ["allows:", accessText(descriptor)],
              ]),
        ];
        yield* shell.print([access.path, ...columns(rows.map((row) => ["", ...row]))]);
      });
    }),
};

const listKnownSegments: Command = {
  names: ["list_known_segments", "lks"],
  summary: "list your process's address space",
  details:
    "Each segment is shown with its number, your mode, its brackets, and what its SDW in your ring " +
    "allows. An SDW is made at the first reference, and cut again whenever access changes.",
  *run(shell) {
    const rows = (yield* shell.call(hcs.known_segments)).map((known) => [
      octal(known.segment),
      ...(known.deleted
        ? ["", "", "deleted"]
        : [modeText(known.mode), bracketsText(known.brackets), accessText(known.descriptor)]),
      known.path.replace(SYSTEM_LIBRARY, ">sss"),
    ]);
    yield* shell.print(columns([["no.", "mode", "brackets", "SDW", "segment"], ...rows]));
  },
};

const traceRings: Command = {
  names: ["trace_rings"],
  summary: "show each ring crossing and fault as it happens",
  operands: "on|off",
  details: "It follows your commands, but not the listener between them.",
  *run(shell, given) {
    const word = given.operand(0);
    if (word !== "on" && word !== "off") given.misused("Say on or off");
    shell.tracing = word === "on";
    yield* shell.call(tty.set_tracing, false);
  },
};

export const SEEING_COMMANDS = [explainAccess, listKnownSegments, traceRings];
