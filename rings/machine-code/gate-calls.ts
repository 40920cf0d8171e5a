// Lets machine code call the supervisor's gates.
//
// The gate's declaration says how to read each argument. After the arguments, the caller passes a
// place for the result, if the gate has one. The caller may then pass a place for a status code. If
// it does, a refusal is stored there as a number. Otherwise a refusal raises a condition. All
// arguments and results are read and written with the access of the caller's ring.

import { isRefusal, REFUSAL_CODES, Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import type { AnyGate } from "../gate.js";
import type { Pointer } from "../native.js";
import type { Process } from "../process.js";
import { readArgument } from "./argument-list.js";
import type { Services } from "./services.js";
import { valueWords } from "./stored-values.js";

export function* callGate(
  services: Services,
  process: Process,
  gate: AnyGate,
  pointers: readonly Pointer[],
): Native<void> {
  const { memory } = services;
  const { parameters, result } = gate;
  const count = parameters.length + (result.form === "nothing" ? 0 : 1);
  if (pointers.length !== count && pointers.length !== count + 1) {
    throw new Refusal(
      "bad_argument",
      `${gate.segmentName}$${gate.name} takes ${count} arguments, and then a status code if you like`,
    );
  }
  const store = (pointer: Pointer | undefined, words: Float64Array): void =>
    pointer && memory.write(pointer.segment, pointer.offset, words);
  // Check that the result and the status code can be written, before the gate changes anything.
  for (const pointer of pointers.slice(parameters.length)) store(pointer, new Float64Array());

  let code = 0;
  try {
    const given = parameters.map(([, kind], index) => {
      const pointer = pointers[index];
      return pointer && readArgument(memory, kind, pointer);
    });
    const value = yield* services.call(process, gate, given);
    if (result.form !== "nothing") store(pointers[parameters.length], valueWords(result, value));
  } catch (error) {
    if (!isRefusal(error) || pointers.length === count) throw error;
    // Codes count from 1, since 0 is success.
    code = REFUSAL_CODES.indexOf(error.code) + 1;
  }
  store(pointers[count], Float64Array.of(code));
}
