// Gates: the declared entry points through which an outer ring may call ring 0.
//
// Gates are grouped in segments, such as `hcs_`. The segment's access control list and ring
// brackets say who may call them. A declaration holds no code and no supervisor object, so any
// layer may import it. The supervisor supplies each gate's body (its code) separately. A body
// learns who is calling from the process, and never from an argument.

import type { GivenOf, Kind, Shape, ValueOf } from "./argument-kinds.js";

/** What a gate may declare in addition to its parameters and its result. */
export interface GateOptions {
  /** Whether calls of this gate are left out when the user traces ring crossings. */
  readonly untraced?: boolean;
}

/**
 * The declaration of a gate. `Given` lists the types of the caller's arguments, and `Values` lists
 * the types of the copies that the body receives.
 */
export interface Gate<Given extends unknown[], Values extends unknown[], Result>
  extends GateOptions {
  readonly segmentName: string;
  readonly name: string;
  /**
   * The name and kind of each parameter. A refusal uses the name to say which argument is wrong.
   */
  readonly parameters: readonly Parameter[];
  readonly result: Kind<Result, unknown>;
  /** `given` and `values` only carry types for the compiler, and are never set. */
  readonly given?: Given;
  readonly values?: Values;
}

type Parameter = readonly [name: string, kind: Shape];
export type AnyGate = Gate<unknown[], unknown[], unknown>;

type Signature<Parameters extends readonly Parameter[], Result> = Gate<
  { -readonly [Index in keyof Parameters]: GivenOf<Parameters[Index][1]> },
  { -readonly [Index in keyof Parameters]: ValueOf<Parameters[Index][1]> },
  Result
>;

/** Declares one gate. `gateSegment` fills in its name and the name of its segment. */
export const gate = <const Parameters extends readonly Parameter[], Result>(
  parameters: Parameters,
  result: Kind<Result, unknown>,
  { untraced = false }: GateOptions = {},
): Signature<Parameters, Result> => ({ segmentName: "", name: "", parameters, result, untraced });

/**
 * Declares a segment of gates. Machine code calls a gate by its position in the segment, so add new
 * gates at the end.
 */
export function gateSegment<Gates extends Record<string, AnyGate>>(
  segmentName: string,
  gates: Gates,
): Gates {
  const named = Object.entries(gates).map(([name, one]) => [name, { ...one, segmentName, name }]);
  return Object.fromEntries(named) as Gates;
}
