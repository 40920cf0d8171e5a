// A simulated host for tests. Its clock does not depend on real time, so every run is the same. Its
// password hash is a fast replacement for argon2id, which is slow on purpose.

import { createHash } from "node:crypto";

export class SimulatedClock {
  /** How far the clock moves each time that the machine reads it, in milliseconds. */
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

  /** Runs the timers and actions that are due, and returns whether there were any. */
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

  /** Runs until the machine is idle. Pass a limit on `turns` if a program may never stop. */
  async settle(turns = Number.POSITIVE_INFINITY) {
    for (let turn = 0; turn < turns && (await this.turn()); turn++);
  }

  /** Moves the clock forward, and runs everything that becomes due on the way. */
  async advance(milliseconds) {
    const end = this.time + milliseconds;
    while (this.time < end) {
      if (await this.turn()) continue;
      this.time = Math.min(end, ...[...this.timers].map((timer) => timer.due));
    }
    await this.settle(100);
  }

  /** Runs until a condition holds. When the machine is idle, the clock jumps to the next timer. */
  async until(condition, describe = () => "") {
    const start = this.time;
    while (!condition()) {
      if ((await this.turn()) || condition()) continue;
      const next = Math.min(...[...this.timers].map((timer) => timer.due));
      if (next - start > 60_000)
        throw new Error(
          `The machine is idle, and the awaited condition never became true. ${describe()}`,
        );
      this.time = next;
    }
  }

  /** Runs the machine until a promise has settled, and returns the promise's result. */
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
  /** The recipe (salt and cost settings) of every hash that has been requested. */
  hashes: unknown[] = [];
  /** The hashes that are waiting for `release`. This is undefined unless `hold` was called. */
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
