// Commands about the running system: the operator's requests, and explaining load control.

import { adminGate, projectAdmin, wantsPassword } from "../../sysctl/gates.js";
import type { Command } from "../command.js";

export const operator: Command = {
  names: ["operator", "op"],
  summary: "make an operator's request",
  rank: "system",
  operands: "REQUEST...",
  details: 'The requests are those of the console. "operator help" lists them.',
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
    "It is for the project's administrators and the system's. The project is by default your own, " +
    "and the person * is an anonymous user. It asks the code that decides logins, and changes nothing.",
  *run(shell, { operands }) {
    yield* shell.print(yield* shell.call(projectAdmin.explain_login, operands));
  },
};
