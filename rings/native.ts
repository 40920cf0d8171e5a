// The interface between the supervisor and a native procedure, which is TypeScript that runs inside
// the machine.
//
// A native procedure is a segment like any other, with an access control list and ring brackets. It
// runs only if the descriptor lets its caller execute it. The procedure receives a `Context`, and
// can reach nothing else. The context offers memory as the current ring sees it, and calls to gates
// and other procedures. During long work a procedure must yield often, so that the scheduler can
// run other processes.

import type { Registers } from "../emu/cpu/registers.js";
import type { Native } from "../emu/scheduler/event-channel.js";
import type { Gate } from "./gate.js";
import type { Memory } from "./memory.js";

/**
 * All that native code can reach. A process has a separate context for each ring, so data that is
 * stored under a context is never shared between rings.
 */
export interface Context {
  readonly memory: Memory;
  readonly hostMemory: HostMemory;
  call<Arguments extends unknown[], Result>(
    gate: Gate<Arguments, unknown[], Result>,
    ...values: Arguments
  ): Native<Result>;
  /** Calls the procedure in a known segment, native or machine code, as a command. */
  run(segment: number, words: readonly string[], options?: RunOptions): Native<void>;
  /**
   * Sets the handlers for QUIT and conditions. Has no effect except in the process's first ring.
   */
  establish(handlers: Handlers): void;
  /** Returns the state of this ring's latest machine-code program that has not yet ended. */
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
 * The handlers for the QUIT key and for conditions. A handler runs on top of the code that it
 * interrupts. If the handler returns, that code continues, and retries any instruction that
 * faulted. If the handler throws, the exception unwinds that code.
 */
export interface Handlers {
  quit(): Native<void>;
  condition(condition: Condition): Native<void>;
}

export interface Pointer {
  readonly segment: number;
  readonly offset: number;
}

/** Describes a fault or a refusal that has stopped machine code, and says where it happened. */
export interface Condition extends Pointer {
  readonly name: string;
  /** A sentence or two that tells the user what went wrong. A pathname may follow. */
  readonly explanation: string;
  /** The pathname of the segment that was running. */
  readonly path: string;
  readonly ring: number;
}

/**
 * The state of a machine-code program. A debugger may safely change it, because the program could
 * make the same changes itself.
 */
export interface MachineState {
  readonly registers: Registers;
  watcher: Watcher | undefined;
}

/**
 * A debugger's hook. The supervisor calls it before each instruction, and also for each condition,
 * in place of the condition handler.
 */
export type Watcher = (state: MachineState, condition?: Condition) => Native<void>;

/** A native command, which receives the words of its command line. */
export type NativeProcedure = (context: Context, words: readonly string[]) => Native<void>;

/** A native subroutine, which receives pointers to its arguments, as machine code passes them. */
export type NativeSubroutine = (context: Context, pointers: readonly Pointer[]) => Native<void>;

/** Thrown to transfer control to an earlier caller. An `Unwind` is not an error. */
export class Unwind {}
