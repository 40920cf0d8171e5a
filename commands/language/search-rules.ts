// The search rules list the directories in which the system looks for a command or a subroutine, in
// order. These commands show and change the rules, and show which segment the rules find for a
// name.

import { printable } from "../../base/phrases.js";
import { isRefusal, Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs } from "../../hierarchy/gates.js";
import { isSearchKeyword } from "../../hierarchy/names/pathname.js";
import type { Command } from "../command.js";
import type { Shell } from "../shell.js";
import { activeFunction } from "./active-function.js";

function* ruleOf(shell: Shell, word: string): Native<string> {
  return isSearchKeyword(word) ? word : yield* shell.absolute(word);
}

/** Returns the index of a rule in the list, and refuses a rule that is not there. */
function placeOf(rule: string, rules: readonly string[]): number {
  if (rules.includes(rule)) return rules.indexOf(rule);
  throw new Refusal("no_entry", "This is not a search rule: see print_search_rules", rule);
}

const printSearchRules: Command = {
  names: ["print_search_rules", "psr"],
  summary: "list the directories that are searched for commands",
  details:
    "The rule working_dir means your working directory at the time of the search. The rule " +
    "referencing_dir applies only when a program refers to another segment by name, and means " +
    "the directory that holds the program.",
  *run(shell) {
    yield* shell.print(yield* shell.call(hcs.get_search_rules));
  },
};

const addSearchRules: Command = {
  names: ["add_search_rules", "asr"],
  summary: "look for commands in more directories",
  operands: "RULE...",
  controls: {
    "-before -be RULE": "put the new rules before this rule",
    "-after -af RULE": "put the new rules after this rule",
  },
  details:
    "A RULE is a directory, working_dir or referencing_dir. New rules go last, unless you give " +
    "-before or -after. A rule that is already in the list is moved. The rules last only as long " +
    "as your process, so add them in start_up.ec to have them at every login. They never apply " +
    "in an inner ring.",
  *run(shell, given) {
    if (given.has("-before") && given.has("-after")) given.misused("Give -before or -after");
    const added = new Set<string>();
    for (const word of given.operands) added.add(yield* ruleOf(shell, word));
    const rules = (yield* shell.call(hcs.get_search_rules)).filter((rule) => !added.has(rule));
    const neighbour = given.value("-before") ?? given.value("-after");
    const place =
      neighbour === undefined
        ? rules.length
        : placeOf(yield* ruleOf(shell, neighbour), rules) + (given.has("-after") ? 1 : 0);
    const changed = [...rules.slice(0, place), ...added, ...rules.slice(place)];
    yield* shell.call(hcs.set_search_rules, changed);
  },
};

const deleteSearchRules: Command = {
  names: ["delete_search_rules", "dsr"],
  summary: "stop looking for commands in a directory",
  operands: "RULE...",
  details: "You cannot delete the rule for the system library.",
  run: (shell, given) =>
    given.each(given.operands, function* (word) {
      const rules = yield* shell.call(hcs.get_search_rules);
      const place = placeOf(yield* ruleOf(shell, word), rules);
      yield* shell.call(hcs.set_search_rules, rules.toSpliced(place, 1));
    }),
};

const where = activeFunction({
  names: ["where", "wh"],
  summary: "the pathname of the segment that a command name runs",
  operands: "NAME",
  *words(shell, given) {
    const name = given.operand(0);
    try {
      const segment = yield* shell.call(hcs.find_command, name);
      const known = yield* shell.call(hcs.known_segments);
      return known.filter((one) => one.segment === segment).map(({ path }) => path);
    } catch (error) {
      if (!isRefusal(error, "no_command")) throw error;
      throw new Refusal("no_entry", error.reason, printable(name));
    }
  },
});

export const SEARCH_COMMANDS = [printSearchRules, addSearchRules, deleteSearchRules, where];
