// A host for tests: a clock that moves only when it is told to, and a cheap stand-in for argon2id.

import { createHash } from "node:crypto";

export class SimulatedClock {
  /** The time that one step of a process is taken to cost, in milliseconds. */
  tick = 0.01;
  time = 0;
  epoch = Date.UTC(2026, 0, 15, 14, 5);
  zone = { name: "UTC", minutesEast: 0 };
  timers = new Set<{ due: number; action: () => void }>();
  pending: (() => void)[] = [];

  calendar() {
    return this.epoch + this.time;
  }

  monotonic() {
    this.time += this.tick;
    return this.time;
  }

  zoneAt() {
    return this.zone;
  }

  after(delay, action) {
    const timer = { due: this.time + delay, action };
    this.timers.add(timer);
    return () => void this.timers.delete(timer);
  }

  soon(action) {
    this.pending.push(action);
  }

  /** One turn of the host's loop. It tells whether there was anything to do. */
  async turn() {
    await new Promise(setImmediate);
    const due = [...this.timers].filter((timer) => timer.due <= this.time);
    for (const timer of due.sort((one, other) => one.due - other.due)) {
      if (this.timers.delete(timer)) timer.action();
    }
    const actions = this.pending.splice(0);
    for (const action of actions) action();
    return due.length + actions.length > 0;
  }

  /** Runs until the machine is idle, or for so many turns if something in it never stops. */
  async settle(turns = Number.POSITIVE_INFINITY) {
    for (let turn = 0; turn < turns && (await this.turn()); turn++);
  }

  /** Lets time pass, and runs all that falls due in it. */
  async advance(milliseconds) {
    const end = this.time + milliseconds;
    while (this.time < end) {
      if (await this.turn()) continue;
      this.time = Math.min(end, ...[...this.timers].map((timer) => timer.due));
    }
    await this.settle(100);
  }

  /** Runs, letting time pass when the machine is idle, until a condition holds. */
  async until(condition, describe = () => "") {
    const start = this.time;
    while (!condition()) {
      if ((await this.turn()) || condition()) continue;
      const next = Math.min(...[...this.timers].map((timer) => timer.due));
      if (next - start > 60_000)
        throw new Error(`the machine is idle, and waited for in vain. ${describe()}`);
      this.time = next;
    }
  }

  /** Runs until a promise has settled, and gives its outcome. */
  async finish(promise) {
    let settled = false;
    const note = () => {
      settled = true;
    };
    promise.then(note, note);
    await this.until(() => settled);
    return promise;
  }
}

export class CheapCryptography {
  /** The recipe of every hash that has been asked for. */
  hashes: unknown[] = [];
  /** While this is a list, hashes wait in it. */
  held: (() => void)[] | undefined;
  salts = 0;

  randomBytes(count) {
    return createHash("sha256")
      .update(`salt ${this.salts++}`)
      .digest()
      .subarray(0, count);
  }

  async argon2id(password, recipe) {
    this.hashes.push(recipe);
    if (this.held) await new Promise<void>((resolve) => this.held?.push(resolve));
    return createHash("sha256").update(recipe.salt).update(password).digest();
  }

  hold() {
    this.held = [];
  }

  release() {
    const held = this.held ?? [];
    this.held = undefined;
    for (const resolve of held) resolve();
  }
}
