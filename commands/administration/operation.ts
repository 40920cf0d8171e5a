// Two commands about the running system. `operator` makes a request of the operator's console from
// an ordinary terminal, and `explain_login` shows how a login would be decided. Each passes its
// arguments to a gate, where system control checks the user's authority and does the work.

import { adminGate, projectAdmin, wantsPassword } from "../../sysctl/gates.js";
import type { Command } from "../command.js";

export const operator: Command = {
  names: ["operator", "op"],
  summary: "make an operator's request",
  rank: "system",
  operands: "REQUEST...",
  details:
    'The requests are the same as those at the operator\'s console. Type "operator help" to list ' +
    "them.",
  *run(shell, { operands }) {
    const words = wantsPassword(operands) ? [...operands, yield* shell.askNewPassword()] : operands;
    yield* shell.print(yield* shell.call(adminGate.operator_request, words));
  },
};

export const explainLogin: Command = {
  names: ["explain_login"],
  summary: "say what would happen if a user logged in now",
  rank: "delegated",
  operands: "PERSON {PROJECT} {LOGIN_ARGUMENT...}",
  details:
    "The project's administrators and system administrators may ask this. PROJECT is your own " +
    "project if you leave it out. A PERSON of * means an anonymous user. The answer comes from " +
    "the code that decides real logins, but nothing is changed.",
  *run(shell, { operands }) {
    yield* shell.print(yield* shell.call(projectAdmin.explain_login, operands));
  },
};
