// Commands that show and change the search rules, and tell what they find.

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

function placeOf(rule: string, rules: readonly string[]): number {
  if (rules.includes(rule)) return rules.indexOf(rule);
  throw new Refusal("no_entry", "This is not a search rule: see print_search_rules", rule);
}

const printSearchRules: Command = {
  names: ["print_search_rules", "psr"],
  summary: "list where commands are looked for, in order",
  details:
    "working_dir is the working directory of the moment. referencing_dir counts only for a " +
    "program's links, and is the directory that holds the program.",
  *run(shell) {
    yield* shell.print(yield* shell.call(hcs.get_search_rules));
  },
};

const addSearchRules: Command = {
  names: ["add_search_rules", "asr"],
  summary: "look for commands in more directories",
  operands: "RULE...",
  controls: {
    "-before -be RULE": "put them before this rule",
    "-after -af RULE": "put them after this rule",
  },
  details:
    "A RULE is a directory, working_dir or referencing_dir. They go last unless you say otherwise, " +
    "and one that is there already is moved. They last as long as the process, so start_up.ec is " +
    "the place for them. They never apply in an inner ring.",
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
  details: "The system library cannot be taken out.",
  run: (shell, given) =>
    given.each(given.operands, function* (word) {
      const rules = yield* shell.call(hcs.get_search_rules);
      const place = placeOf(yield* ruleOf(shell, word), rules);
      yield* shell.call(hcs.set_search_rules, rules.toSpliced(place, 1));
    }),
};

const where = activeFunction({
  names: ["where", "wh"],
  summary: "the pathname of the segment that a command's name means",
  operands: "NAME",
  *words(shell, given) {
    const name = given.operand(0);
    try {
      const segment = yield* shell.call(hcs.find_procedure, name);
      const known = yield* shell.call(hcs.known_segments);
      return known.filter((one) => one.segment === segment).map(({ path }) => path);
    } catch (error) {
      if (!isRefusal(error, "no_command")) throw error;
      throw new Refusal("no_entry", error.reason, printable(name));
    }
  },
});

export const SEARCH_COMMANDS = [printSearchRules, addSearchRules, deleteSearchRules, where];
