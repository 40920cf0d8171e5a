// Runs a whole system on a simulated clock and disk, with terminals that a test can type at.
//
// Each system is shut down when its test ends. The test then fails unless the system has logged no
// bug, has freed everything that its users held, and has left an image with no problems.

import { expect, onTestFinished } from "vitest";
import { MemoryDisk } from "../../emu/disk/disk.js";
import { replaceContents } from "../../hierarchy/segments/contents.js";
import { buildImage } from "../../images/builder.js";
import { checkVolume } from "../../images/check.js";
import { getSegment, putSegment } from "../../images/copying.js";
import { System } from "../../images/system.js";
import { Volume } from "../../images/volume.js";
import { CheapCryptography, SimulatedClock } from "./simulated-host.js";
import { testSite } from "./sites.js";

/** The size of core, in units of 1,024 words. The "small core" run sets it to 16. */
export const CORE_KWORDS = Number(process.env.CORE_KWORDS ?? 1024);

const READY = /^r \d\d:\d\d \d+\.\d{3} \d+( level \d+)?\n\n/gm;

export class TestTerminal {
  /** Everything that the system has printed, without carriage returns. */
  screen = "";
  hungUp = false;
  /** While this is true, the connection asks the system to stop sending output. */
  stalled = false;
  seen = 0;
  listener;

  constructor(
    readonly system: TestSystem,
    readonly name: string,
    readonly origin = name,
  ) {
    this.listener = system.system.answer(this);
  }

  transmit(bytes) {
    this.screen += new TextDecoder().decode(bytes).replaceAll("\r", "");
    return !this.stalled;
  }

  holdInput() {}

  hangUp() {
    this.hungUp = true;
  }

  /** Returns what has been printed since the last call of this method. */
  news() {
    const news = this.screen.slice(this.seen);
    this.seen = this.screen.length;
    return news;
  }

  send(text) {
    this.listener.received(new TextEncoder().encode(text));
  }

  /** Types each line, waits until the machine is idle, and returns the new output. */
  async type(...lines) {
    for (const line of lines) {
      this.send(`${line}\r`);
      await this.system.clock.settle();
    }
    return this.news();
  }

  /** Lets time pass until the new output matches a pattern, and returns all of the new output. */
  async expect(pattern: RegExp) {
    await this.system.clock.until(
      () => this.screen.slice(this.seen).search(pattern) >= 0,
      () => `Wanted ${pattern} in: ${this.screen.slice(this.seen)}`,
    );
    return this.news();
  }

  /**
   * Types a command line, followed by any lines that the command will read. Returns the output
   * without the echo of the command line and without the ready message.
   */
  async run(line, ...answers) {
    this.news();
    this.send([line, ...answers].map((typed) => `${typed}\r`).join(""));
    const output = await this.expect(READY);
    return output.replace(`${line}\n`, "").replace(READY, "").replace(/\n$/, "");
  }

  /** Types a login line and a password, and returns the system's answer. */
  async attempt(request, password?) {
    this.news();
    this.send(`${request}\r${password === undefined ? "" : `${password}\r`}`);
    const answer = await this.expect(/logged in \d|Login (incorrect|refused)/);
    await this.system.clock.settle(200);
    return answer + this.news();
  }

  async drop() {
    this.listener.hungUp();
    this.hungUp = true;
    await this.system.clock.settle(200);
  }
}

export async function buildDisk(site, coreKwords = CORE_KWORDS) {
  const host = {
    disk: new MemoryDisk(),
    clock: new SimulatedClock(),
    cryptography: new CheapCryptography(),
  };
  await host.clock.finish(buildImage(site, host, coreKwords));
  return host.disk;
}

/** Returns a read-only copy of the disk's current contents. */
export const snapshot = (disk) =>
  Object.assign(new MemoryDisk([...disk.records]), { writable: false });

export const problemsOn = async (disk) =>
  checkVolume(await Volume.open(snapshot(disk), new SimulatedClock(), 64)).problems;

export class TestSystem {
  clock = new SimulatedClock();
  cryptography = Object.assign(new CheapCryptography(), { salts: 1e6 });
  log: string[] = [];
  /** A test that causes a bug or damage on purpose sets this, to skip the checks at shutdown. */
  expectsTrouble = false;
  stopped = false;
  calls = 0;
  system!: System;

  private constructor(readonly disk) {}

  static async boot(disk, coreKwords = CORE_KWORDS) {
    const test = new TestSystem(disk);
    test.system = await System.boot(test, coreKwords);
    test.system.control.announceBoot((line) => test.log.push(line));
    await test.clock.settle();
    onTestFinished(() => test.shutdown());
    return test;
  }

  get machine() {
    return this.system.volume.machine;
  }

  async connect(origin?) {
    const terminal = new TestTerminal(this, `line${++this.calls}`, origin);
    await terminal.expect(/^Load = .*\n.*\n/m);
    return terminal;
  }

  /**
   * Connects and types `login` with these words. The password defaults to the person's usual one.
   */
  async tryLogin(words, password = words.split(/[. ]/)[0].toLowerCase()) {
    const terminal = await this.connect();
    return { terminal, answer: await terminal.attempt(`login ${words}`, password) };
  }

  async login(words, password?) {
    const { terminal, answer } = await this.tryLogin(words, password);
    expect(answer).toMatch(/logged in \d/);
    return terminal;
  }

  async operator(request) {
    const answer = await this.clock
      .finish(this.system.control.request(request.split(" ")))
      .catch((error) => [error.message]);
    await this.clock.settle(200);
    return answer.join("\n");
  }

  /** Runs `work` in ring 0, where it can use the hierarchy without any user's access checks. */
  inRingZero(work) {
    return this.system.volume.supervisor.within(() => work(this.system.volume.hierarchy));
  }

  /** Adds a command to the running system's library. */
  addCommand(name, procedure) {
    this.inRingZero(() => this.system.library.addNative({ name, procedure }));
  }

  put(path, text) {
    this.inRingZero((hierarchy) => putSegment(hierarchy, path, new TextEncoder().encode(text)));
  }

  /** Replaces a segment's words with any values, as a user's own program could. */
  putWords(path, words) {
    this.put(path, "");
    this.inRingZero((hierarchy) =>
      replaceContents(hierarchy.walk().branch(path), { words, length: words.length * 4 }),
    );
  }

  get(path) {
    return new TextDecoder().decode(this.inRingZero((hierarchy) => getSegment(hierarchy, path)));
  }

  /** Boots a second system from what is on the disk now, as after a power cut. */
  afterPowerCut() {
    return TestSystem.boot(new MemoryDisk([...this.disk.records]));
  }

  async shutdown() {
    if (this.stopped) return;
    this.stopped = true;
    if (this.expectsTrouble) return this.system.control.halt();
    this.cryptography.release();
    await this.clock.finish(this.system.control.shutdown());
    expect(this.log.filter((line) => / {2}bug: /.test(line))).toEqual([]);
    expect(this.system.volume.supervisor.descriptorSegments.pool.inUse).toBeLessThanOrEqual(1);
    expect(this.inRingZero((hierarchy) => hierarchy.root.child("pdd").entries().length)).toBe(0);
    expect(await problemsOn(this.disk)).toEqual([]);
  }
}

export const bootSite = async (site = testSite()) => TestSystem.boot(await buildDisk(site));
