// These commands deal with a user's resources: the process, and quota. A quota is the number of
// disk records that the segments under a directory may use.

import { columns, counted, grouped } from "../base/phrases.js";
import { hcs } from "../hierarchy/gates.js";
import { systemControl } from "../sysctl/gates.js";
import { numberIn } from "./arguments.js";
import type { Command } from "./command.js";
import { endsInStarName, pathsOrWorking } from "./files/stars.js";

const newProc: Command = {
  names: ["new_proc"],
  summary: "replace your process with a new one",
  details:
    "You stay logged in, in the same session. Your suspended programs are abandoned, your " +
    "process directory is deleted, and the new process starts without the segments that the old " +
    "one had made known.",
  run: (shell) => shell.call(systemControl.new_process),
};

const resourceUsage: Command = {
  names: ["resource_usage", "ru"],
  summary: "show what this session has used",
  *run(shell) {
    const usage = yield* shell.call(systemControl.usage);
    const share = usage.ratio === 0 ? "" : `, held to 1 part in ${usage.ratio} of the processor`;
    const rows = [
      ["logged in:", yield* shell.call(systemControl.format_time, usage.loginTime)],
      ["weight:", counted(usage.weight, "unit") + share],
      ["processor time:", `${(usage.processorMilliseconds / 1000).toFixed(3)} seconds`],
      ["page faults:", grouped(usage.pageFaults)],
    ];
    yield* shell.print(columns(rows));
  },
};

const getQuota: Command = {
  names: ["get_quota", "gq", "getquota"],
  summary: "show the quota that a directory is charged to",
  operands: "{PATH...}",
  takesWorkingDirectory: true,
  controls: { "-long -lg": "also name the directory, and show how many records are left" },
  details:
    "A quota is the number of disk records that may be used. With no PATH, or with -wd, this " +
    "shows the quota of the working directory. PATH may end in a star name. A directory with no " +
    "quota of its own is charged to the nearest directory above it that has one. Quota that has " +
    "been moved down to a subdirectory counts as used.",
  *run(shell, given) {
    yield* given.each(given.operands.length > 0 ? given.operands : ["-wd"], function* (written) {
      yield* given.each(yield* pathsOrWorking(shell, written, ["directory"]), function* (path) {
        const { account, quota, used } = yield* shell.call(hcs.get_quota, path);
        if (given.has("-long") || endsInStarName(written))
          yield* shell.print(`${yield* shell.absolute(path)}:`);
        const left = given.has("-long") ? `; left = ${Math.max(0, quota - used)}` : "";
        yield* shell.print(`quota = ${quota}; used = ${used}${left}; of ${account}`);
      });
    });
  },
};

const moveQuota: Command = {
  names: ["move_quota", "mq"],
  summary: "move quota between a directory and its parent",
  operands: "PATH RECORDS {PATH RECORDS...}",
  details:
    "A positive number of RECORDS moves quota from the parent down to PATH, and a negative " +
    "number moves it back up. The parent must have a quota of its own, and you need w access to " +
    "the parent. If you move all of a directory's quota back, the directory is charged to its " +
    "parent's quota again.",
  run: (shell, given) =>
    given.each(given.pairs(), function* ([path, amount]) {
      if (amount === undefined) return given.misused("The number of records is missing");
      const records = numberIn(amount.replace(/^[-+]/, ""), "The records", 2 ** 30);
      yield* shell.call(hcs.move_quota, path, records, amount.startsWith("-") ? "up" : "down");
    }),
};

export const PROCESS_COMMANDS = [resourceUsage, newProc];
export const QUOTA_COMMANDS = [getQuota, moveQuota];
