// Types random input at a terminal of the starter site. After each case, it checks that no bug was
// reported and that the user can still run a command.

import { expect } from "vitest";
import { cases, randomFrom, SEED } from "../harness/fuzz.js";
import { starterSite } from "../harness/sites.js";
import { buildDisk, snapshot, TestSystem } from "../harness/test-system.js";

/** Matches a JavaScript value that was printed by mistake, or the report of a bug. */
export const HOST_TALK = /\bNaN\b|\bundefined\b|\bInfinity\b|\[object |native code|A bug in mx645/;

/**
 * How many cases run before the site is replaced. Cases damage the site, so later ones would
 * otherwise all be refused for the same reason.
 */
const CASES_PER_SITE = 150;
/**
 * How many turns of the host's event loop each line gets. A program that is still running after the
 * last line gets a QUIT.
 */
const TURNS = 40;

export function sample(name) {
  const { masterFiles, files } = starterSite();
  return masterFiles.get(name) ?? new TextDecoder().decode(files.get(`>samples>${name}`));
}

let starterDisk: ReturnType<typeof buildDisk> | undefined;

export async function bootStarter() {
  starterDisk ??= buildDisk(starterSite());
  const system = await TestSystem.boot(
    Object.assign(snapshot(await starterDisk), { writable: true }),
  );
  // With slow steps, a few turns do not run an endless program for long.
  system.clock.tick = 0.1;
  return system;
}

/** Removes the keys that edit or end a line, which have their own tests. */
export const typeable = (text) => text.replace(/(?!\t)\p{Cc}/gu, "");

export function expectNoBug(system, printed, input) {
  const bugs = system.log.filter((line) => / {2}bug: /.test(line));
  expect(bugs, input).toEqual([]);
  expect(
    printed.match(new RegExp(`.{0,80}(${HOST_TALK.source}).{0,80}`))?.[0],
    input,
  ).toBeUndefined();
}

class Trial {
  answers = 0;
  /** What the case has put in segments, for the report of a failure. */
  stored = "";
  terminal;
  home = "";

  constructor(readonly system: TestSystem) {}

  async begin(person) {
    const count = () => this.answers++;
    this.system.addCommand("answer_", function* () {
      yield void count();
    });
    this.terminal = await this.system.login(person);
    this.home = await this.terminal.run("pwd");
    return this;
  }

  put(name, contents) {
    this.stored = JSON.stringify(typeof contents === "string" ? contents : [...contents]);
    if (typeof contents === "string") this.system.put(`${this.home}>${name}`, contents);
    else this.system.putWords(`${this.home}>${name}`, contents);
  }

  /** Types the lines and returns what was printed. After a QUIT, the next command must run. */
  async type(...lines) {
    const { system, terminal } = this;
    terminal.screen = "";
    for (const line of [...lines.map((text) => `${typeable(text)}\r`), "\x03"]) {
      if (!terminal.hungUp) terminal.send(line);
      await system.clock.settle(TURNS);
    }
    const printed = terminal.screen;
    const input = `${JSON.stringify(lines)} ${this.stored}`;
    const { answers } = this;
    if (!terminal.hungUp) terminal.send("answer_; release -all\r");
    await system.clock.settle(50 * TURNS);
    expectNoBug(system, printed, input);
    if (!this.isOver) expect(this.answers, `${input}\n${terminal.screen}`).toBe(answers + 1);
    return printed;
  }

  get isOver() {
    return this.terminal.hungUp || / logged out /.test(this.terminal.screen);
  }
}

/**
 * Runs the cases as this person. `usual` is their normal number, and `prepare` sets up each site.
 */
export async function trials(person, usual, oneCase, prepare = async (_trial) => {}) {
  const random = randomFrom(SEED);
  for (let done = 0; done < cases(usual); ) {
    const trial = await new Trial(await bootStarter()).begin(person);
    await prepare(trial);
    const last = Math.min(done + CASES_PER_SITE, cases(usual));
    do await oneCase(trial, random, done++);
    while (done < last && !trial.isOver);
    await trial.system.shutdown();
  }
}
