// The commands that show the protection hardware at work: how a user's access to a segment is
// worked out, which segments a process knows, and each ring crossing as it happens.
//
// A segment descriptor word (SDW) tells the hardware what one ring of a process may do with one
// segment. The supervisor makes it from the segment's access control list (ACL) and ring brackets.

import { columns } from "../../base/phrases.js";
import { descriptorText } from "../../emu/memory/descriptors.js";
import { octal } from "../../emu/words.js";
import { type Access, hcs } from "../../hierarchy/gates.js";
import { SYSTEM_LIBRARY } from "../../hierarchy/names/pathname.js";
import { accessText, bracketsText, modeText } from "../../rings/brackets.js";
import { tty } from "../../terminals/gates.js";
import type { Command } from "../command.js";
import { pathsOf } from "../files/stars.js";

/** Returns the end of a sentence that says what the ring brackets alone allow the user's ring. */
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
    "The segment's access control list (ACL) gives you a mode. The ring brackets may then take " +
    "some of that access away. What is left goes into the segment descriptor word (SDW), which " +
    "the hardware checks on every reference. The SDW shown is the real one, from your ring's " +
    "descriptor segment. PATH may end in a star name, a pattern such as *.alm.",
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
  summary: "list the segments in your address space",
  details:
    "Each segment is shown with its number, your mode, its ring brackets, and what its segment " +
    "descriptor word (SDW) allows in your ring. An SDW is made when the segment is first used. " +
    "It is cleared whenever access to the segment changes, and made again when it is next " +
    "needed.",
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
  details:
    "Tracing covers the commands that you run. It does not cover the listener, which reads your " +
    "command lines between them.",
  *run(shell, given) {
    const word = given.operand(0);
    if (word !== "on" && word !== "off") given.misused("Say on or off");
    shell.tracing = word === "on";
    yield* shell.call(tty.set_tracing, false);
  },
};

export const SEEING_COMMANDS = [explainAccess, listKnownSegments, traceRings];
