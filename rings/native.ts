// The contract of a native procedure: TypeScript that runs inside the machine.
//
// A native procedure is a segment like any other, with an ACL and brackets, and it runs only if the
// descriptor lets its caller execute it. It is handed one context, which is all it can reach:
// memory, as its current ring sees it, and calls. It yields often enough in long work to leave the
// scheduler in charge.

import type { Registers } from "../emu/cpu/registers.js";
import type { Native } from "../emu/scheduler/event-channel.js";
import type { Gate } from "./gate.js";
import type { Memory } from "./memory.js";

/** A process has one for each ring that it runs in, so nothing kept by context crosses a ring. */
export interface Context {
  readonly memory: Memory;
  readonly hostMemory: HostMemory;
  call<Arguments extends unknown[], Result>(
    gate: Gate<Arguments, unknown[], Result>,
    ...values: Arguments
  ): Native<Result>;
  /** Calls the procedure in a known segment, native or machine code, as a command. */
  run(segment: number, words: readonly string[], options?: RunOptions): Native<void>;
  /** It counts only in the ring in which the process began. */
  establish(handlers: Handlers): void;
  /** The latest machine code of this ring that has begun and not ended. */
  suspended(): MachineState | undefined;
  /** Limits the process to these commands for the rest of its life. Only the first call counts. */
  confine(commands: ApprovedCommands): void;
  /** Returns the commands that the process is confined to, or undefined if it is not confined. */
  approvedCommands(): ApprovedCommands | undefined;
}

/** The names of commands, each with the absolute pathname of the segment that it runs. */
export type ApprovedCommands = ReadonlyMap<string, string>;

/**
 * The count of the host memory that a process holds, in characters. Holding too much is refused.
 * Reading a segment and calling a gate are counted automatically (see host-memory.ts).
 */
export interface HostMemory {
  /** Runs some work, and then releases all that the work held. Every command is run this way. */
  releaseAfter<Result>(work: Native<Result>): Native<Result>;
  /**
   * Reports a text that the current work holds, and the number of parts that it is cut into. Work
   * usually handles one text after another, so only the largest report counts.
   */
  holdAtLeast(characters: number, parts?: number): void;
  /** Adds to the count, for something that the current work keeps beside everything else. */
  holdMore(characters: number): void;
  /**
   * Reports a source that is about to be compiled. A compiler may make a part of every character.
   * Any one source fits in a process's limit, but two large ones do not.
   */
  holdSource(source: string): void;
}

export interface RunOptions {
  readonly entry?: string;
  readonly watcher?: Watcher;
  /**
   * Whether the segment holds machine code that the calling command has just generated, as Basic
   * does. A confined process may run such code. Never set this for a segment that a user has named.
   */
  readonly generated?: boolean;
}

/**
 * Each runs on top of whatever it interrupts. That goes on when the handler returns, retrying the
 * instruction that faulted, or else is unwound by whatever the handler throws.
 */
export interface Handlers {
  quit(): Native<void>;
  condition(condition: Condition): Native<void>;
}

export interface Pointer {
  readonly segment: number;
  readonly offset: number;
}

/** A fault in machine code, with where it happened. */
export interface Condition extends Pointer {
  readonly name: string;
  /** A sentence or two, and perhaps a pathname. */
  readonly explanation: string;
  /** The pathname of the segment that was running. */
  readonly path: string;
  readonly ring: number;
}

/** Changing it can do nothing that the program itself could not. */
export interface MachineState {
  readonly registers: Registers;
  watcher: Watcher | undefined;
}

/** A debugger. It is called before each instruction, and for a condition in place of the handler. */
export type Watcher = (state: MachineState, condition?: Condition) => Native<void>;

export type NativeProcedure = (context: Context, words: readonly string[]) => Native<void>;

/** Native code that takes its arguments as machine code passes them. */
export type NativeSubroutine = (context: Context, pointers: readonly Pointer[]) => Native<void>;

/** A transfer of control to an earlier caller. It is thrown, but is no error. */
export class Unwind {}
