// The contract of a native procedure: TypeScript that runs inside the machine.
//
// A native procedure is a segment like any other, with an ACL and brackets, and it runs only if the
// descriptor lets its caller execute it. It is handed one context, which is all it can reach:
// memory, as its current ring sees it, and calls. It yields often enough in long work to leave the
// scheduler in charge.

import type { Native } from "../emu/scheduler/event-channel.js";
import type { Gate } from "./gate.js";
import type { Memory } from "./memory.js";

export interface Context {
  readonly memory: Memory;
  call<Arguments extends unknown[], Result>(
    gate: Gate<Arguments, unknown[], Result>,
    ...values: Arguments
  ): Native<Result>;
  /** Calls the procedure in a known segment. */
  run(segment: number, words: readonly string[]): Native<void>;
  /**
   * Names what the QUIT key runs, in the present ring, on top of whatever it interrupts. That goes
   * on when the handler returns, or is unwound by whatever the handler throws.
   */
  onQuit(handler: () => Native<void>): void;
}

export type NativeProcedure = (context: Context, words: readonly string[]) => Native<void>;

/** A transfer of control to an earlier caller. It is thrown, but is no error. */
export class Unwind {}

/**
 * A native procedure's segment begins with this line, which stands for its code. A copy of the
 * segment is therefore the same procedure, run with whatever ring and access the copy has.
 */
export const nativeHeader = (name: string): string => `native procedure ${name}\n`;
export const nativeNameIn = (text: string): string | undefined =>
  /^native procedure (\S+)\n/.exec(text)?.[1];
export const NATIVE_HEADER_WORDS = 16;
