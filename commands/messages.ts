// Commands for messages between users.

import { userMatcher } from "../hierarchy/access/acl.js";
import { isStarName } from "../hierarchy/names/star-names.js";
import { systemControl } from "../sysctl/gates.js";
import type { Command } from "./command.js";

const sendMessage: Command = {
  names: ["send_message", "sm"],
  summary: "send a line to a user who is logged in",
  operands: "USER MESSAGE...",
  details:
    "USER is Person.Project, or a person on any project. Either part may be a star name: *.Lab is " +
    "everyone else on Lab. The message waits until its reader accepts messages or logs out, but a " +
    "reader with no command for accepting sees it at once. You can send 30 a minute, of up to 1,000 characters.",
  *run(shell, given) {
    const [named, dotted] = given.operand(0).split(".");
    const person = named || (dotted ? "*" : "");
    let words = given.operands.slice(1);
    let project = dotted ?? "";
    // Multics also takes "Person Project message".
    if (dotted === undefined && words.length > 1) {
      const { users } = yield* shell.call(systemControl.who);
      const matches = userMatcher(person, "");
      const isOnProject = ({ name }: { name: string }): boolean => {
        const [who = "", where = ""] = name.split(".");
        return where === words[0] && matches({ person: who, project: where });
      };
      if (users.some(isOnProject)) [project = "", ...words] = words;
    }
    const seen = yield* shell.call(systemControl.send_message, person, project, words.join(" "));
    if (seen) return;
    yield* shell.print(
      isStarName(person + project)
        ? "The message is sent. It waits for those who have not accepted messages."
        : `The message waits until ${person} accepts messages.`,
    );
  },
};

const acceptMessages: Command = {
  names: ["accept_messages", "am"],
  summary: "show the messages that wait, and each new one as it comes",
  controls: { "-print -pr": "show those that wait, as is always done" },
  *run(shell) {
    yield* shell.print(yield* shell.call(systemControl.accept_messages, true));
  },
};

const deferMessages: Command = {
  names: ["defer_messages", "dm"],
  summary: "have messages wait again",
  *run(shell) {
    yield* shell.call(systemControl.accept_messages, false);
  },
};

export const MESSAGE_COMMANDS = [sendMessage, acceptMessages, deferMessages];
