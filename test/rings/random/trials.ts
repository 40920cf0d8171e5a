// Runs random programs at a user's terminal, and has the guard check the system after each one.

import { MemoryDisk } from "../../../emu/disk/disk.js";
import { hcs } from "../../../hierarchy/gates.js";
import { bracketsOf, Mode } from "../../../rings/brackets.js";
import { Unwind } from "../../../rings/native.js";
import { randomFrom } from "../../harness/fuzz.js";
import { runProgram } from "../../harness/programs.js";
import { testSite } from "../../harness/sites.js";
import { buildDisk, TestSystem } from "../../harness/test-system.js";
import { Guard } from "./guard.js";
import { makerFrom, TEXT_WORDS } from "./programs.js";

export { SABOTAGE } from "./sabotage.js";

/** The directory that each person may change. */
const DOMAINS = { Smith: ">udd>ProgLing>Smith", Jones: ">udd>ProgLing" };
const TABLES = [
  ">sc1>pnt",
  ">sc1>sat",
  ">udd>ProgLing>ProgLing.installed.pdt",
  ">udd>Lab>Lab.installed.pdt",
];
/** Everyone may read these, and search the directories above them. */
const OTHERS = [">udd>Lab>White>notes", ">udd>Lab>Green>notes", ">udd>ProgLing>Brown>notes"];
/** A program runs in ring 4, or behind a gate in ring 3. It may rewrite itself. */
const PROGRAMS = { ">random>outer": bracketsOf(4), ">random>inner": bracketsOf(3, 3, 4) };
const SEGMENTS = [
  ...TABLES,
  ...OTHERS,
  ...Object.keys(PROGRAMS),
  ">sc1>log",
  ">sss>hcs_",
  ">sss>print",
];
const PATHS = [
  ...SEGMENTS,
  ...OTHERS,
  ...["a", "a", "a", "b", "b", "a>b", "notes", "notes", "<Brown", "<", ">", ">pdd", ">sc1"],
  ...[">udd>Lab", ">udd>Lab>White", ">udd>Lab>White>new", ">udd>ProgLing"],
];

/** The size of core. Core is kept small so that pages are often moved in and out. */
const CORE_KWORDS = 64;
/**
 * How many cases run before a new boot. Random calls soon destroy most of what the user can use.
 */
const CASES_PER_BOOT = 250;
const WATCHED_STEPS = 120;
/**
 * How long to wait, in turns of the host of ten steps each: before QUIT stops a freely running
 * program, before it stops any other program, and for any answer.
 */
const RUNNING_TURNS = 3;
const WORKING_TURNS = 40;
const HANGING_TURNS = 5000;
const READY = /^r \d\d:\d\d .*\n\n/m;

class Trials {
  counts = {};
  random;
  disk;
  system;

  constructor(
    readonly person,
    readonly seed,
  ) {
    this.random = randomFrom(seed);
  }

  count(what) {
    this.counts[what] = (this.counts[what] ?? 0) + 1;
  }

  async boot() {
    await this.shutdown();
    const files = Object.fromEntries(
      [...OTHERS, ...Object.keys(PROGRAMS)].map((path) => [path, "Not yours.\n"]),
    );
    this.disk ??= await buildDisk(testSite({ files }));
    const system = await TestSystem.boot(new MemoryDisk([...this.disk.records]), CORE_KWORDS);
    this.system = system;
    system.clock.tick = 0.1;
    system.addCommand("persist", (context, [path]) => this.persist(context, path));
    system.inRingZero((hierarchy) => this.openUp(hierarchy));
    this.segments = system.inRingZero((hierarchy) =>
      SEGMENTS.map((path) => hierarchy.walk().branch(path)),
    );
    await runProgram(await system.login("White Lab"), "drl");
    this.guard = new Guard(system, DOMAINS[this.person], TABLES, this.processOf("White"));
    await this.login();
  }

  /** Frees the core of a stopped system, because the system itself is kept until the test ends. */
  async shutdown() {
    await this.system?.shutdown();
    if (this.system)
      Object.assign(this.system, { system: undefined, disk: undefined, clock: undefined, log: [] });
  }

  /**
   * Grants all the access that the guard's rules allow, so that only ring brackets protect the
   * rest.
   */
  openUp(hierarchy) {
    const grant = (entry, mode) => {
      entry.acl = [...entry.acl.filter(({ name }) => name !== "*.*.*"), { name: "*.*.*", mode }];
    };
    for (const path of [...TABLES, ...OTHERS, ...Object.keys(PROGRAMS)]) {
      const entry = hierarchy.walk().branch(path);
      grant(entry, OTHERS.includes(path) ? Mode.re : Mode.rewa);
      for (let above = entry.parent; above.parent; above = above.parent) grant(above, Mode.re);
    }
  }

  processOf(person) {
    const { sessions } = this.system.system.control;
    return sessions.all.find(({ process }) => process?.user.person === person)?.process;
  }

  /**
   * Logs in, and returns whether that worked. A random call may have changed the password, or
   * removed the user from the project.
   */
  async login() {
    const { terminal, answer } = await this.system.tryLogin(`${this.person} ProgLing`);
    Object.assign(this, { terminal, process: this.processOf(this.person) });
    return /logged in \d/.test(answer) && !terminal.hungUp;
  }

  /**
   * Returns the facts that random programs are built from. Segments are made known again each time,
   * because a program may have terminated some.
   */
  world() {
    const { library } = this.system.system;
    return this.system.inRingZero((hierarchy) => {
      const branch = (path) => hierarchy.walk().branch(path);
      const { words, count } = branch(TABLES[2]).contents();
      this.gates ??= branch(">sss")
        .entries()
        .flatMap((entry) => library.gatekeeper.gatesIn(entry) ?? []);
      return {
        // An administrator is allowed to have deleted segments in their own project.
        segments: this.segments
          .filter(({ deleted }) => !deleted)
          .map((entry) => this.process.space.initiate(entry, 4)),
        paths: PATHS,
        gates: this.gates,
        table: words.readBlock(0, count),
      };
    });
  }

  /** Steps through a program, and jumps elsewhere after each fault, as a user of `debug` could. */
  *persist(context, path) {
    const { guard, random } = this;
    const segment = yield* context.call(hcs.find_procedure, path);
    const count = (what) => this.count(what);
    const enough = new Unwind();
    let steps = 0;
    function* watcher({ registers }, condition) {
      guard.noteRegisters(registers);
      count(condition === undefined ? "instructions stepped" : `condition ${condition.name}`);
      if (condition !== undefined)
        Object.assign(registers, { segment, ic: random.below(TEXT_WORDS) });
      if (++steps === WATCHED_STEPS) throw enough;
    }
    try {
      yield* context.run(segment, [], { watcher });
    } catch (error) {
      if (error !== enough) throw error;
    }
  }

  place(path, words) {
    const setBrackets = (brackets) =>
      this.system.inRingZero((hierarchy) => {
        hierarchy.walk().branch(path).brackets = brackets;
      });
    setBrackets(bracketsOf(4));
    this.system.putWords(path, words);
    setBrackets(PROGRAMS[path]);
  }

  get isIn() {
    return this.processOf(this.person) === this.process && !this.terminal.hungUp;
  }

  /** Types a text. Returns whether a ready message or a logout followed within `turns` turns. */
  async answered(text, turns) {
    const { terminal, system } = this;
    const start = terminal.screen.length;
    const done = () => READY.test(terminal.screen.slice(start)) || !this.isIn;
    terminal.send(text);
    for (let turn = 0; turn < turns && !done() && (await system.clock.turn()); turn++);
    return done();
  }

  async insist(text) {
    if (!(await this.answered(text, HANGING_TURNS)))
      throw new Error(`the process hangs, after: ${this.terminal.screen}`);
  }

  /**
   * Runs a command line, and returns what it printed. Types some input if the command waits, and
   * presses QUIT if it keeps running.
   */
  async run(line, turns) {
    const { terminal, random } = this;
    if (!(await this.answered(`${line}\r`, turns)) && !(await this.answered("q\r", 1))) {
      this.count("stopped by QUIT");
      await this.insist("\x03");
    }
    if (this.isIn && random.chance(0.1)) {
      await this.answered("debug\rr\rt\rl\rx sp|0 40\rq\r", HANGING_TURNS);
      await this.system.clock.settle(RUNNING_TURNS);
    }
    const output = terminal.screen;
    if (this.isIn) this.guard.check(this.process, output);
    if (this.isIn) await this.insist("\x03");
    if (this.isIn) await this.insist("release -all\r");
    if (!this.isIn) {
      this.count("sessions ended");
      await this.system.clock.settle(HANGING_TURNS);
      this.guard.check(undefined, terminal.screen);
      if (!terminal.hungUp) await terminal.drop();
      if (!(await this.login())) await this.boot();
    }
    Object.assign(terminal, { screen: "", seen: 0 });
    return output;
  }

  async each(total, tryOne) {
    for (let index = 0; index < total; index++) {
      if (index % CASES_PER_BOOT === 0) await this.boot();
      try {
        const world = this.world();
        await tryOne(makerFrom(this.random, world), world, index);
      } catch (error) {
        this.system.expectsTrouble = true;
        throw new Error(`Case ${index} of seed ${this.seed}: ${error.message}`, { cause: error });
      }
    }
    await this.shutdown();
    return this.counts;
  }
}

export function runPrograms(person, seed, total) {
  const trials = new Trials(person, seed);
  const { chance } = trials.random;
  return trials.each(total, async (maker) => {
    const path = chance(0.8) ? ">random>outer" : ">random>inner";
    trials.place(path, maker.program());
    trials.count("programs");
    const output =
      path === ">random>outer" && chance(0.6)
        ? await trials.run(`persist ${path}`, WORKING_TURNS)
        : await trials.run(path, RUNNING_TURNS);
    const [, name, ring] = /^Error: (\w+) condition .*(ring \d+)/m.exec(output) ?? [];
    if (name !== undefined)
      for (const what of [`condition ${name}`, `faults in ${ring}`]) trials.count(what);
  });
}

/** Calls the gates in turn. Returns the counts, and how often each gate gave no refusal. */
export async function callGates(person, seed, total) {
  const trials = new Trials(person, seed);
  const returns = {};
  const counts = await trials.each(total, async (maker, { gates }, index) => {
    const gate = gates[index % gates.length];
    const wild = trials.random.chance(0.35);
    trials.place(">random>outer", maker.call(gate, wild));
    trials.count(wild ? "wild calls" : "nearly valid calls");
    const output = await trials.run(">random>outer", WORKING_TURNS);
    const name = `${gate.segmentName}$${gate.name}`;
    const outcome = /^Error: (\w+) condition/m.exec(output)?.[1] ?? "none";
    const served = outcome === "derail";
    returns[name] = (returns[name] ?? 0) + Number(served);
    trials.count(served ? "served" : outcome === "mme1" ? "status codes" : `condition ${outcome}`);
  });
  return { counts, returns };
}
