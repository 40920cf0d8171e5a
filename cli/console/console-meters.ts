// Works out the rates and the load history that the console shows, from the machine's running
// totals. A rate is the difference between the last two samples, divided by the time between them.
//
// Nothing here reads the machine's memory, so a sample can be taken every second without causing a
// page fault.

import { SECOND } from "../../emu/clock.js";
import { loadOf } from "../../sysctl/sessions/load-control.js";
import type { Session } from "../../sysctl/sessions/session.js";
import type { SystemControl } from "../../sysctl/system-control.js";
import { HISTORY_STEP_SECONDS } from "../../terminals/console/view.js";

/** How many steps of history are kept: one for each column of the widest chart that is likely. */
const HISTORY_STEPS = 240;

interface Totals {
  readonly time: number;
  readonly pageFaults: number;
  readonly crossings: number;
  readonly processorTimes: ReadonlyMap<Session, number>;
}

export class Meters {
  /** The number of page faults that the console itself has caused. The rate leaves them out. */
  ownFaults = 0;
  /** The peak load, in load units, in each step of `HISTORY_STEP_SECONDS`. The latest is last. */
  readonly history = [0];
  private samples = 0;
  private earlier: Totals;
  private latest: Totals;

  constructor(private readonly system: SystemControl) {
    this.latest = this.totals();
    this.earlier = this.latest;
  }

  get pageFaultRate(): number {
    return Math.round(this.perMillisecond(({ pageFaults }) => pageFaults) * SECOND);
  }

  /** The number of ring crossings a second. */
  get crossingRate(): number {
    return Math.round(this.perMillisecond(({ crossings }) => crossings) * SECOND);
  }

  /** Returns the fraction of the processor that a session used between the last two samples. */
  shareOf(session: Session): number {
    return this.perMillisecond(({ processorTimes }) => processorTimes.get(session) ?? 0);
  }

  /** Takes a new sample of the totals. Call this once a second. */
  sample(): void {
    this.earlier = this.latest;
    this.latest = this.totals();
    const { history } = this;
    const { units } = loadOf(this.system.sessions.all);
    const stepBegins = ++this.samples % HISTORY_STEP_SECONDS === 0;
    history.push(stepBegins ? units : Math.max(units, history.pop() ?? 0));
    if (history.length > HISTORY_STEPS) history.shift();
  }

  private perMillisecond(total: (totals: Totals) => number): number {
    const { earlier, latest } = this;
    return (total(latest) - total(earlier)) / Math.max(1, latest.time - earlier.time);
  }

  private totals(): Totals {
    const { machine, gatekeeper } = this.system.context;
    return {
      time: machine.clock.monotonic(),
      pageFaults: machine.paging.meters.pageFaults - this.ownFaults,
      crossings: gatekeeper.meters.crossings,
      processorTimes: new Map(
        this.system.sessions.all.map((session) => [session, session.usage.processorTime]),
      ),
    };
  }
}
