// Commands that show and change ACLs and ring brackets.

import { columns } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import {
  ACL_LIMIT,
  type Acl,
  accessName,
  isDirectoryMode,
  parseAccessName,
  requireModeSuits,
} from "../../hierarchy/access/acl.js";
import { hcs } from "../../hierarchy/gates.js";
import {
  type Brackets,
  bracketsOf,
  bracketsText,
  modeText,
  OUTERMOST_RING,
  parseMode,
} from "../../rings/brackets.js";
import { systemControl } from "../../sysctl/gates.js";
import { numberIn } from "../arguments.js";
import type { Command, Invocation } from "../command.js";
import { type Shell, unlessRefused } from "../shell.js";
import { endsInStarName, pathsOrWorking } from "./stars.js";

const USERS =
  "A USER is Person.Project.tag, where any part may be * or left out. With none, it is you.";

const STARS =
  "PATH may be -wd, the working directory, or end in a star name, which matches segments and directories but no link.";

const KINDS = {
  "-segment -sm": "a star name matches only segments",
  "-directory -dr": "a star name matches only directories",
};

function* ownAccessName(shell: Shell): Native<string> {
  const { person, project } = yield* shell.call(systemControl.own_status);
  return accessName(person, project);
}

/**
 * Does the work for each entry that the first operand means. As in Multics, `-wd` is the working
 * directory. A star name passes over links, which anyone who may add an entry could have planted.
 */
function* eachEntry(
  shell: Shell,
  given: Invocation,
  work: (path: string) => Native<void>,
): Native<void> {
  const [path = "-wd"] = given.operands;
  const both = ["segment", "directory"] as const;
  const named = both.filter((kind) => given.has(`-${kind}`));
  yield* given.each(yield* pathsOrWorking(shell, path, named.length > 0 ? named : both), work);
}

/** The kind and brackets of the entry whose ACL a pathname means. For a link, that is its target. */
function* branchAt(
  shell: Shell,
  path: string,
): Native<{ kind: "segment" | "directory"; brackets: Brackets }> {
  const status = yield* unlessRefused(shell.call(hcs.status, path));
  if (status !== undefined && status.kind !== "link")
    return { kind: status.kind, brackets: status.brackets };
  const { isDirectory, brackets } = yield* shell.call(hcs.explain_access, path);
  return { kind: isDirectory ? "directory" : "segment", brackets };
}

/** The entries that have each part that `user` gives. */
function entriesFor(acl: Acl, user: string): Acl {
  const wanted = user.split(".");
  return acl.filter(({ name }) =>
    name.split(".").every((part, index) => part === (wanted[index] || part)),
  );
}

const listAcl: Command = {
  names: ["list_acl", "la", "listacl"],
  summary: "list an entry's access control list",
  operands: "{PATH {USER...}}",
  takesWorkingDirectory: true,
  controls: { "-ring_brackets -rb": "show the ring brackets too", ...KINDS },
  details:
    "With no PATH, the working directory's. The first line that matches a user alone decides their " +
    "mode. A USER, of at most 256, picks out the lines that have the parts given: Smith, .Lab or *.Lab. " +
    STARS,
  *run(shell, given) {
    const [written = "", ...users] = given.operands;
    if (users.length > ACL_LIMIT)
      given.misused(`Name at most ${ACL_LIMIT} users, as many as an ACL holds`);
    users.forEach(parseAccessName);
    yield* eachEntry(shell, given, function* (path) {
      const acl = yield* shell.call(hcs.list_acl, path);
      const picked = new Set(users.length > 0 ? users.flatMap((one) => entriesFor(acl, one)) : acl);
      const rows = acl
        .filter((entry) => picked.has(entry))
        .map(({ name, mode }) => [modeText(mode).padEnd(4), name]);
      if (endsInStarName(written)) yield* shell.print(`${path}:`);
      if (given.has("-ring_brackets"))
        yield* shell.print(
          `Ring brackets: ${bracketsText((yield* branchAt(shell, path)).brackets)}`,
        );
      yield* shell.print(acl.length > 0 ? columns(rows) : "The ACL is empty.");
      const absent = users.find((user) => entriesFor(acl, user).length === 0);
      if (absent !== undefined)
        throw new Refusal("no_entry", `${absent} is not on the ACL`, yield* shell.absolute(path));
    });
  },
};

const setAcl: Command = {
  names: ["set_acl", "sa", "setacl"],
  summary: "give users a mode on an entry",
  operands: "PATH MODES {USER {MODES USER...}}",
  takesWorkingDirectory: true,
  controls: KINDS,
  details:
    "MODES is null, or letters from rewa. On a segment they are read, execute, write and extend; " +
    `writing needs r as well. On a directory: list, search, change entries and add entries. ` +
    "A directory also takes later Multics's letters from sma, where s means re and m means w. " +
    `${USERS} You need w on the directory that holds the entry. ${STARS}`,
  *run(shell, given) {
    const own = yield* ownAccessName(shell);
    const pairs = given.pairs(1);
    const entries = pairs.map(([modes, name = own]) => ({ name, mode: parseMode(modes) }));
    const forDirectories = pairs.map(([modes]) => modes).find(isDirectoryMode);
    yield* eachEntry(shell, given, function* (path) {
      if (forDirectories !== undefined)
        requireModeSuits(
          (yield* branchAt(shell, path)).kind,
          forDirectories,
          yield* shell.absolute(path),
        );
      yield* shell.call(hcs.set_acl, path, entries);
    });
  },
};

const deleteAcl: Command = {
  names: ["delete_acl", "da", "delacl", "deleteacl"],
  summary: "take users off an entry's access control list",
  operands: "PATH {USER...}",
  takesWorkingDirectory: true,
  controls: KINDS,
  details: `${USERS} ${STARS}`,
  *run(shell, given) {
    const names =
      given.operands.length > 1 ? given.operands.slice(1) : [yield* ownAccessName(shell)];
    yield* eachEntry(shell, given, (path) =>
      given.each(names, (name) => shell.call(hcs.delete_acl, path, name)),
    );
  },
};

const setRingBrackets: Command = {
  names: ["set_ring_brackets", "srb"],
  summary: "set an entry's ring brackets",
  operands: "PATH {WRITE {READ {CALL}}}",
  takesWorkingDirectory: true,
  details:
    "Rings up to WRITE may write the segment or change the entry, those up to READ may read it, " +
    "and those up to CALL may call its gates. One left out equals the one before, and the first " +
    `is by default your own ring. None may be below your own ring. ${STARS}`,
  *run(shell, given) {
    const words = given.operands
      .slice(1)
      .flatMap((word) => word.split(",").filter((ring) => ring !== ""));
    if (words.length > 3) given.misused("There are three ring brackets");
    const own = yield* shell.call(hcs.get_validation_level);
    const [write = own, read, call] = words.map((word) => numberIn(word, "A ring", OUTERMOST_RING));
    const brackets = bracketsOf(write, read, call);
    yield* eachEntry(shell, given, (path) => shell.call(hcs.set_ring_brackets, path, brackets));
  },
};

export const ACCESS_COMMANDS = [listAcl, setAcl, deleteAcl, setRingBrackets];
