// All that the console is given: plain facts about the system, and a few ways to speak to it.
//
// Nothing here is a supervisor object, so the console can do only what an operator or a caller can.

import type { Clock } from "../../emu/clock.js";
import type { TaskState } from "../../emu/scheduler/traffic-controller.js";
import type { Answer } from "../connection.js";

export interface UserView {
  readonly name: string;
  /** No two users have the same. */
  readonly terminalName: string;
  readonly weight: number;
  readonly primary: boolean;
  readonly ring: number;
  readonly state: TaskState;
  /** Of the processor in the last second, from 0 to 1. */
  readonly share: number;
  /** Undefined unless he is under notice. */
  readonly secondsLeft: number | undefined;
}

export interface ProjectView {
  readonly name: string;
  readonly linesHeld: number;
  readonly lines: number;
}

export interface SystemView {
  readonly units: number;
  readonly maxUnits: number;
  readonly userCount: number;
  readonly maxUsers: number;
  /** The greatest load in each step of `HISTORY_STEP_SECONDS`, with the present step last. */
  readonly history: readonly number[];
  readonly users: readonly UserView[];
  /** Those that have primary lines. */
  readonly projects: readonly ProjectView[];
  /** How many processes are ready at each level, from the top. */
  readonly queues: readonly number[];
  readonly pageFaultRate: number;
  readonly crossingRate: number;
  readonly framesInUse: number;
  readonly frames: number;
  /** Whom a newcomer might be: persons who are not logged in, and have published passwords. */
  readonly visitors: readonly { readonly person: string; readonly password: string }[];
}

export const HISTORY_STEP_SECONDS = 5;

export interface SegmentView {
  readonly number: number;
  readonly path: string;
  readonly brackets: string;
  /** What the process may do with it, in the ring that it is in. */
  readonly access: string;
  /** Undefined until that ring has a descriptor that leads to its page table. */
  readonly pagesInCore: number | undefined;
  readonly pages: number;
}

export interface Observer {
  /** Reads the meters. It is called once a second, and rates are over the time between calls. */
  sample(): void;
  view(): SystemView;
  /** The known segments of the user on a line. */
  segments(terminalName: string): readonly SegmentView[];
}

export interface Requests {
  words(line: string): string[];
  /** Whether a password must be asked for, and added as one more word. */
  wantsPassword(words: readonly string[]): boolean;
  /** The lines of the answer. It is rejected if the request is refused. */
  send(words: readonly string[]): Promise<string[]>;
}

export interface ConsoleSystem {
  readonly clock: Clock;
  readonly observer: Observer;
  readonly requests: Requests;
  readonly answer: Answer;
  /** The commands that reach the system from another window. */
  readonly waysIn: readonly string[];
  shutDown(): void;
}
