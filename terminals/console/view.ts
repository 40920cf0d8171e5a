// The interface between the console and the system: plain facts to display, and a few ways to act.
//
// Nothing here is an object of the supervisor, so the console can do only what an operator or a
// user at a terminal can do.

import type { Clock } from "../../emu/clock.js";
import type { TaskState } from "../../emu/scheduler/traffic-controller.js";
import type { Answer } from "../connection.js";

export interface UserView {
  readonly name: string;
  /** The name of the user's terminal, such as `net001`. No two users have the same one. */
  readonly terminalName: string;
  /** How many load units the user counts for. */
  readonly weight: number;
  readonly primary: boolean;
  readonly ring: number;
  readonly state: TaskState;
  /** The user's share of the processor in the last second, from 0 to 1. */
  readonly share: number;
  /** The seconds until an automatic logout, or undefined if the user has not been warned of one. */
  readonly secondsLeft: number | undefined;
}

/** How many primary lines a project is allowed (`lines`), and how many its users hold. */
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
  /** The peak load in each period of `HISTORY_STEP_SECONDS`, with the current period last. */
  readonly history: readonly number[];
  readonly users: readonly UserView[];
  /** The projects that have primary lines. */
  readonly projects: readonly ProjectView[];
  /** How many processes are ready at each of the scheduler's levels, highest priority first. */
  readonly queues: readonly number[];
  readonly pageFaultRate: number;
  readonly crossingRate: number;
  readonly framesInUse: number;
  readonly frames: number;
  /**
   * The logins to suggest to a newcomer: persons with published passwords who are not logged in.
   */
  readonly visitors: readonly { readonly person: string; readonly password: string }[];
}

export const HISTORY_STEP_SECONDS = 5;

export interface SegmentView {
  readonly number: number;
  readonly path: string;
  readonly brackets: string;
  /** What the process may do with the segment in its current ring. */
  readonly access: string;
  /**
   * How many of the segment's pages are in core. The count is undefined until the current ring has
   * a descriptor that points to the segment's page table.
   */
  readonly pagesInCore: number | undefined;
  readonly pages: number;
}

export interface Observer {
  /**
   * Reads the meters. The console calls this once a second, and rates cover the time between calls.
   */
  sample(): void;
  view(): SystemView;
  /** Returns the segments in the address space of the user at the named terminal. */
  segments(terminalName: string): readonly SegmentView[];
}

export interface Requests {
  /** Splits a typed request into words. */
  words(line: string): string[];
  /** Returns whether the request needs a password, to be asked for and added as one more word. */
  wantsPassword(words: readonly string[]): boolean;
  /** Sends a request, and returns the lines of the answer. Rejects if the request is refused. */
  send(words: readonly string[]): Promise<string[]>;
}

export interface ConsoleSystem {
  readonly clock: Clock;
  readonly observer: Observer;
  readonly requests: Requests;
  readonly answer: Answer;
  /** The shell commands with which a user can connect from another window. */
  readonly waysIn: readonly string[];
  shutDown(): void;
}
