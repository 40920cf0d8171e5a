// Commands for messages between users.

import { systemControl } from "../sysctl/gates.js";
import type { Command } from "./command.js";

const sendMessage: Command = {
  names: ["send_message", "sm"],
  summary: "send a line to a user who is logged in",
  operands: "USER MESSAGE...",
  details:
    "USER is Person.Project, or a person on any project. The message waits until he accepts " +
    "messages, or logs out. You can send 30 a minute, of up to 1,000 characters.",
  *run(shell, given) {
    const [person = "", dotted] = given.operand(0).split(".");
    let words = given.operands.slice(1);
    let project = dotted ?? "";
    // Multics also takes "Person Project message".
    if (dotted === undefined && words.length > 1) {
      const { users } = yield* shell.call(systemControl.who);
      if (users.some(({ name }) => name === `${person}.${words[0]}`))
        [project = "", ...words] = words;
    }
    const seen = yield* shell.call(systemControl.send_message, person, project, words.join(" "));
    if (!seen) yield* shell.print(`The message waits until ${person} accepts messages.`);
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
