// Gates: the declared entry points through which an outer ring may call ring 0.
//
// Gates come in segments, such as `hcs_`, and the segment's ACL and brackets say who may call them.
// A declaration holds no code and no supervisor object, so any layer may import it. The supervisor
// supplies the bodies. A body learns who is calling from the process, never from an argument.

import type { GivenOf, Kind, Shape, ValueOf } from "./argument-kinds.js";

/** What a gate may declare in addition to its parameters and its result. */
export interface GateOptions {
  /** Whether calls of this gate are left out when the user traces ring crossings. */
  readonly untraced?: boolean;
}

/** `Given` are the caller's arguments, and `Values` the copies that the body gets. */
export interface Gate<Given extends unknown[], Values extends unknown[], Result>
  extends GateOptions {
  readonly segmentName: string;
  readonly name: string;
  /** Each with the name that a refusal calls it by. */
  readonly parameters: readonly Parameter[];
  readonly result: Kind<Result, unknown>;
  /** Types only. */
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

/** Declares a segment of gates. Their order is their entry numbers, so new ones go at the end. */
export function gateSegment<Gates extends Record<string, AnyGate>>(
  segmentName: string,
  gates: Gates,
): Gates {
  const named = Object.entries(gates).map(([name, one]) => [name, { ...one, segmentName, name }]);
  return Object.fromEntries(named) as Gates;
}
