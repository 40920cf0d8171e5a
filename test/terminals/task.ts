import type { Native, Pause } from "../../emu/scheduler/event-channel.js";

/** Runs a generator as the scheduler would: until it blocks, and again only once it is woken. */
export class Task<Result> {
  done = false;
  result: Result | undefined;
  blockedOn: Pause;
  woken = false;
  yields = 0;

  constructor(readonly code: Native<Result>) {
    this.resume();
  }

  resume() {
    this.woken = false;
    for (let step = this.code.next(); ; step = this.code.next()) {
      if (step.done) return Object.assign(this, { done: true, result: step.value });
      this.blockedOn = step.value;
      if (step.value) {
        step.value.waiter = { wake: () => Object.assign(this, { woken: true }) };
        return this;
      }
      this.yields++;
    }
  }

  run() {
    return this.woken ? this.resume() : this;
  }
}
