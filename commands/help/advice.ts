// Advice for someone who has mistyped a command, or typed it the Unix way.

import { nearest } from "../../emu/phrases.js";
import { isRefusal, Refusal } from "../../emu/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs } from "../../hierarchy/gates.js";
import { SYSTEM_LIBRARY } from "../../hierarchy/pathname.js";
import type { Shell } from "../shell.js";

/** Each Unix command with the Multics one that does its work. */
const HABITS = new Map(
  Object.entries({
    print: "cat more less head tail type",
    delete: "rm del",
    create_dir: "mkdir md",
    delete_dir: "rmdir",
    create: "touch",
    logout: "exit quit bye",
    help: "man info apropos ?",
    list: "dir ll",
    link: "ln",
    set_acl: "chmod chown setfacl",
    edm: "vi vim nano emacs ed edit",
    string: "echo",
    who: "whoami ps w top",
    status: "stat",
    get_quota: "df du quota",
    dump_segment: "od hexdump xxd",
    set_tty: "stty",
    send_message: "write",
    exec_com: "sh bash source",
    alm: "as",
    debug: "gdb",
    start: "fg",
  }).flatMap(([multics, habits]) => habits.split(" ").map((habit) => [habit, multics])),
);

/** A refusal of the command `name`, with advice added if it was not found and there is any to give. */
export function* withAdvice(shell: Shell, name: string, refusal: Refusal): Native<Refusal> {
  if (!isRefusal(refusal, "no_command")) return refusal;
  const { approved } = shell.repertoire;
  const offered =
    approved ??
    new Set((yield* shell.call(hcs.list_directory, SYSTEM_LIBRARY)).flatMap(({ names }) => names));
  const habit = HABITS.get(name);
  const near = nearest(name, offered);
  let advice = refusal.subject || "Type help for a list.";
  if (habit !== undefined && offered.has(habit)) advice = `In Multics, use ${habit}.`;
  else if (name.includes("/") && approved === undefined) advice = slashAdvice(name);
  else if (near !== undefined) advice = `Did you mean ${near}?`;
  return new Refusal(refusal.code, refusal.reason, advice);
}

/** A refusal of a pathname that was written with slashes, with its Multics spelling added. */
export function withPathAdvice(words: readonly string[], refusal: Refusal): Refusal {
  if (!isRefusal(refusal, "no_entry", "bad_pathname")) return refusal;
  const unix = words.find((word) => /\/|^\.\.?$|^~$/.test(word) && refusal.subject.endsWith(word));
  return unix === undefined
    ? refusal
    : new Refusal(refusal.code, refusal.reason, `${refusal.subject}\n${slashAdvice(unix)}`);
}

function slashAdvice(path: string): string {
  const spelt = path
    .replace(/^~(?=\/|$)/, "[home_dir]")
    .replace(/^\.(\/|$)/, "")
    .replace(/^(\.\.(\/|$))+/, (ups) => "<".repeat(Math.ceil(ups.length / 3)))
    .replace(/(?<=.)\/$/, "")
    .replaceAll("/", ">");
  return `In Multics, > parts the names of a pathname, and < goes up: ${spelt || "[wd]"}`;
}
