// Times one login, and each of its stages.
//
// System control reports the end of each stage through its login probe (sysctl/login/stages.ts). At
// each report, this module reads the host's clock and the machine's meters.

import type { Terminal } from "../cli/scripted-terminal.js";
import type { System } from "../images/system.js";
import { LOGIN_STAGES } from "../sysctl/login/stages.js";
import { READY } from "./bench-site.js";
import { check } from "./measure.js";

/** System control's stages, and one more that ends when the client has received the answer. */
export const STAGES = [...LOGIN_STAGES, "first ready, or refusal"] as const;

export interface Attempt {
  readonly request: string;
  readonly password?: string;
  /** A pattern that the answer must match, or the benchmark fails. */
  readonly outcome: RegExp;
}

export interface Cost {
  readonly milliseconds: number;
  readonly crossings: number;
  readonly pageFaults: number;
}

export interface Sample {
  /** The time from sending the password, or the request if it needs no password, to the answer. */
  readonly milliseconds: number;
  /** The time from sending the request to the answer. */
  readonly wholeMilliseconds: number;
  readonly stages: ReadonlyMap<string, Cost>;
}

/** Times one attempt. The terminal must be at the greeting, and is logged out again afterwards. */
export async function timeLogin(
  system: System,
  terminal: Terminal,
  { request, password, outcome }: Attempt,
): Promise<Sample> {
  const { gatekeeper, machine, probe } = system.control.context;
  const reading = (): Cost => ({
    milliseconds: performance.now(),
    crossings: gatekeeper.meters.crossings,
    pageFaults: machine.paging.meters.pageFaults,
  });
  const begun = performance.now();
  if (password !== undefined) {
    terminal.type(request);
    await terminal.expect("Password:\n");
  }

  const stages = new Map<string, Cost>();
  const start = reading();
  let last = start;
  const endStage = (stage: string): void => {
    const now = reading();
    stages.set(stage, {
      milliseconds: now.milliseconds - last.milliseconds,
      crossings: now.crossings - last.crossings,
      pageFaults: now.pageFaults - last.pageFaults,
    });
    last = now;
  };
  probe.onStageEnd = endStage;
  terminal.type(password ?? request);
  const answer = await terminal.expect(
    new RegExp(`${READY.source}|^Login (refused|incorrect).*\n`, "m"),
  );
  endStage("first ready, or refusal");
  probe.onStageEnd = undefined;
  check(outcome.test(answer), `"${request}" was answered with: ${answer.trim()}`);

  if (READY.test(answer)) {
    terminal.type("logout -hold");
    await terminal.expect(/^Load = .*\n.*\n/m);
  }
  return {
    milliseconds: last.milliseconds - start.milliseconds,
    wholeMilliseconds: last.milliseconds - begun,
    stages,
  };
}
