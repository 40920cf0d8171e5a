// A whole system on a simulated clock and disk, with terminals to type at.
//
// Each one is shut down when its test ends. It must then have logged no bug, have given back all
// that its users held, and have left an image that checks clean.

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

export const CORE_KWORDS = Number(process.env.CORE_KWORDS ?? 1024);

const READY = /^r \d\d:\d\d \d+\.\d{3} \d+( level \d+)?\n\n/gm;

export class TestTerminal {
  /** All that has been printed, with LF for CR LF. */
  screen = "";
  hungUp = false;
  /** While true, the line asks the system to send no more. */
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

  /** What has been printed since this was last asked. */
  news() {
    const news = this.screen.slice(this.seen);
    this.seen = this.screen.length;
    return news;
  }

  send(text) {
    this.listener.received(new TextEncoder().encode(text));
  }

  /** Types lines, waits until the machine is idle, and gives all that was printed. */
  async type(...lines) {
    for (const line of lines) {
      this.send(`${line}\r`);
      await this.system.clock.settle();
    }
    return this.news();
  }

  /** Waits, while time passes, for something to be printed. It gives the news up to then. */
  async expect(pattern: RegExp) {
    await this.system.clock.until(
      () => this.screen.slice(this.seen).search(pattern) >= 0,
      () => `Wanted ${pattern} in: ${this.screen.slice(this.seen)}`,
    );
    return this.news();
  }

  /** Runs a command line, with any lines that it reads. It gives the output, less echo and ready. */
  async run(line, ...answers) {
    this.news();
    this.send([line, ...answers].map((typed) => `${typed}\r`).join(""));
    const output = await this.expect(READY);
    return output.replace(`${line}\n`, "").replace(READY, "").replace(/\n$/, "");
  }

  /** Gives the answer to a login line and its password. */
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

/** A copy of the disk as it stands, which cannot be written. */
export const snapshot = (disk) =>
  Object.assign(new MemoryDisk([...disk.records]), { writable: false });

export const problemsOn = async (disk) =>
  checkVolume(await Volume.open(snapshot(disk), new SimulatedClock(), 64)).problems;

export class TestSystem {
  clock = new SimulatedClock();
  cryptography = Object.assign(new CheapCryptography(), { salts: 1e6 });
  log: string[] = [];
  /** For tests that cause a bug, or damage, on purpose. */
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

  /** Connects and tries `login` with these words, and the person's usual password. */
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

  /** Does something with the supervisor's own power, behind the users' backs. */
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

  /** Replaces a segment's words, as a program of the user's could. */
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
