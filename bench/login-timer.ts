// Timing logins one by one, stage by stage.

import type { Terminal } from "../cli/scripted-terminal.js";
import type { System } from "../images/system.js";
import { LOGIN_STAGES } from "../sysctl/login/stages.js";
import { READY } from "./bench-site.js";
import { check } from "./measure.js";

/** The last is not system control's: it ends when the caller has his answer. */
export const STAGES = [...LOGIN_STAGES, "first ready, or refusal"] as const;

export interface Attempt {
  readonly request: string;
  readonly password?: string;
  /** What must be in the answer. */
  readonly outcome: RegExp;
}

export interface Cost {
  readonly milliseconds: number;
  readonly crossings: number;
  readonly pageFaults: number;
}

export interface Sample {
  /** From the Enter that ends the password, or the request if there is none, to the answer. */
  readonly milliseconds: number;
  /** From the request on. */
  readonly wholeMilliseconds: number;
  readonly stages: ReadonlyMap<string, Cost>;
}

/** The terminal is at the greeting, and is left there again. */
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
