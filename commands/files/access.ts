// Commands that show and change ACLs and ring brackets.

import { columns } from "../../emu/phrases.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { accessName } from "../../hierarchy/acl.js";
import { hcs } from "../../hierarchy/gates.js";
import { bracketsOf, modeText, OUTERMOST_RING, parseMode } from "../../rings/brackets.js";
import { systemControl } from "../../sysctl/gates.js";
import { numberIn } from "../arguments.js";
import type { Command } from "../command.js";
import type { Shell } from "../shell.js";

const USERS =
  "A USER is Person.Project.tag, where any part may be * or left out. With none, it is you.";

function* ownAccessName(shell: Shell): Native<string> {
  const { person, project } = yield* shell.call(systemControl.own_status);
  return accessName(person, project);
}

/** As in Multics, `-wd` in place of a pathname means the working directory. */
function* pathOrWorking(shell: Shell, path = "-wd"): Native<string> {
  const working = ["-wd", "-working_dir"].includes(path);
  return working ? (yield* shell.call(hcs.get_directories)).working : path;
}

const listAcl: Command = {
  names: ["list_acl", "la", "listacl"],
  summary: "list an entry's access control list",
  operands: "{PATH}",
  details:
    "With no PATH, the working directory's. The first line that matches a user alone decides his mode.",
  *run(shell, given) {
    const acl = yield* shell.call(hcs.list_acl, yield* pathOrWorking(shell, given.operands[0]));
    const rows = acl.map(({ name, mode }) => [modeText(mode).padEnd(4), name]);
    yield* shell.print(rows.length > 0 ? columns(rows) : "The ACL is empty.");
  },
};

const setAcl: Command = {
  names: ["set_acl", "sa", "setacl"],
  summary: "give users a mode on an entry",
  operands: "PATH MODES {USER {MODES USER...}}",
  details:
    "MODES is null, or letters from rewa. On a segment they are read, execute, write and extend; " +
    `writing needs r as well. On a directory: list, search, change entries and add entries. ${USERS} ` +
    "You need w on the directory that holds the entry.",
  *run(shell, given) {
    const own = yield* ownAccessName(shell);
    const entries = given.pairs(1).map(([modes, name = own]) => ({ name, mode: parseMode(modes) }));
    yield* shell.call(hcs.set_acl, yield* pathOrWorking(shell, given.operand(0)), entries);
  },
};

const deleteAcl: Command = {
  names: ["delete_acl", "da", "delacl", "deleteacl"],
  summary: "take users off an entry's access control list",
  operands: "PATH {USER...}",
  details: USERS,
  *run(shell, given) {
    const path = yield* pathOrWorking(shell, given.operand(0));
    const names =
      given.operands.length > 1 ? given.operands.slice(1) : [yield* ownAccessName(shell)];
    yield* given.each(names, (name) => shell.call(hcs.delete_acl, path, name));
  },
};

const setRingBrackets: Command = {
  names: ["set_ring_brackets", "srb"],
  summary: "set an entry's ring brackets",
  operands: "PATH {WRITE {READ {CALL}}}",
  details:
    "Rings up to WRITE may write the segment or change the entry, those up to READ may read it, " +
    "and those up to CALL may call its gates. One left out equals the one before, and the first " +
    "is by default your own ring. None may be below your own ring.",
  *run(shell, given) {
    const words = given.operands
      .slice(1)
      .flatMap((word) => word.split(",").filter((ring) => ring !== ""));
    if (words.length > 3) given.misused("There are three ring brackets");
    const own = yield* shell.call(hcs.get_validation_level);
    const [write = own, read, call] = words.map((word) => numberIn(word, "A ring", OUTERMOST_RING));
    yield* shell.call(hcs.set_ring_brackets, given.operand(0), bracketsOf(write, read, call));
  },
};

export const ACCESS_COMMANDS = [listAcl, setAcl, deleteAcl, setRingBrackets];
