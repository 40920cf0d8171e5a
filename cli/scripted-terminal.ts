// The scripted terminal as it runs under Node. The work is done in images/scripted-terminal.ts.
// This file adds the two things that come from the host: the clock, and the timing of pauses
// between keys.

import { ScriptedTerminal } from "../images/scripted-terminal.js";
import type { Answer } from "../terminals/connection.js";
import { PauseMarker } from "../terminals/host/pause-marker.js";
import { hostClock } from "./host/host.js";

/** A terminal at which your program types, and whose output it can wait for. */
export class Terminal extends ScriptedTerminal {
  /** Users of the library get a terminal from `Multics.openTerminal` or `Multics.login`. */
  constructor(name: string, answer: Answer) {
    const pauses = new PauseMarker();
    super(name, answer, hostClock, (keys) => pauses.mark(keys));
  }
}
