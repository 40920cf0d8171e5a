// These commands send messages between users who are logged in. System control holds and delivers
// the messages (see sysctl/sessions/messages.ts).

import { userMatcher } from "../hierarchy/access/acl.js";
import { isStarName } from "../hierarchy/names/star-names.js";
import { systemControl } from "../sysctl/gates.js";
import type { Command } from "./command.js";

const sendMessage: Command = {
  names: ["send_message", "sm"],
  summary: "send a line to a user who is logged in",
  operands: "USER MESSAGE...",
  details:
    "USER is Person.Project, or just Person for that person on any project. Either part may be a " +
    "star name: *.Lab means everyone else on the project Lab. The message waits until its reader " +
    "accepts messages or logs out. A reader who has no command for accepting messages sees it at " +
    "once. You can send 30 messages a minute, each of up to 1,000 bytes.",
  *run(shell, given) {
    const [named, dotted] = given.operand(0).split(".");
    const person = named || (dotted ? "*" : "");
    let words = given.operands.slice(1);
    let project = dotted ?? "";
    // Multics also accepts "Person Project message", without the dot. The second word is taken as a
    // project only if that person is logged in on a project of that name.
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
  summary: "show waiting messages, and new ones as they arrive",
  controls: { "-print -pr": "show the waiting messages (this is always done)" },
  *run(shell) {
    yield* shell.print(yield* shell.call(systemControl.accept_messages, true));
  },
};

const deferMessages: Command = {
  names: ["defer_messages", "dm"],
  summary: "hold new messages until you accept them",
  *run(shell) {
    yield* shell.call(systemControl.accept_messages, false);
  },
};

export const MESSAGE_COMMANDS = [sendMessage, acceptMessages, deferMessages];
