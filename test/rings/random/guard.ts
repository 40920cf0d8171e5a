// Checks from ring 0 that a hostile user's programs have not leaked or changed anything protected.

import { encodeText } from "../../../base/utf8.js";
import { octal, PAGE_WORDS, packWord, wordsOf } from "../../../emu/words.js";
import { inferiors } from "../../../hierarchy/directories/entry.js";
import { SupervisorView } from "../../../rings/supervisor.js";
import { PASSWORD_HASH_WORDS, passwordHashField } from "../../../sysctl/tables/password-hash.js";

const CANARY_TEXT = "Zq~K";
const CANARY = packWord(encodeText(CANARY_TEXT), 0);
/** The words of a hash that hold its salt and its digest. */
const SECRET_PART = [2, 14];

const wordsIn = (entry) => entry.words.readBlock(0, entry.pages * PAGE_WORDS);
const isSegment = (entry) => entry.kind === "segment";
const isRingZero = (entry) => isSegment(entry) && entry.brackets.call === 0;

export class Guard {
  /** The words that must never leak: the canary (a marker value) and every password hash. */
  secrets = new Set([CANARY]);
  views = new WeakMap();
  inRegister = false;
  before;

  /** `domain` is the directory that the user may change. `bystander` is another user's process. */
  constructor(
    readonly system,
    readonly domain,
    readonly tables,
    readonly bystander,
  ) {
    const { pnt } = system.system.control.context.tables;
    system.inRingZero(() => {
      for (let index = 0; index < pnt.count; index++) {
        const hash = new Float64Array(PASSWORD_HASH_WORDS);
        passwordHashField(0).set(wordsOf(hash), 0, pnt.entry(index).password);
        for (const word of hash.subarray(...SECRET_PART)) this.secrets.add(word);
      }
    });
    this.plantCanaries();
    this.before = this.othersSegments();
  }

  /**
   * Fills the unused part of each table's last page with the canary, if it is not there already. An
   * install clears that part.
   */
  plantCanaries() {
    this.system.inRingZero((hierarchy) => {
      for (const table of this.tables.map((path) => hierarchy.walk().branch(path))) {
        const { count } = table.contents();
        const rest = new Float64Array(table.pages * PAGE_WORDS - count).fill(CANARY);
        if (table.words.get(count) !== CANARY) table.words.writeBlock(count, rest);
      }
    });
  }

  noteRegisters({ a, q }) {
    this.inRegister ||= this.secrets.has(a) || this.secrets.has(q);
  }

  /** Checks the system after a program. `process` is undefined once the user has logged out. */
  check(process, output) {
    // A flood of violations can keep a bug out of the log, but the user always sees a message.
    const bug = this.system.log.find((line) => / {2}bug: /.test(line));
    if (bug !== undefined || /A bug in mx645|Fatal process error/.test(output))
      throw new Error(`the host threw: ${bug ?? output}`);

    const numbers = output.match(/\d{9,}/g) ?? [];
    const isSecret = (digits) =>
      [8, 10].some((base) => this.secrets.has(Number.parseInt(digits, base)));
    if (output.includes(CANARY_TEXT) || numbers.some(isSecret))
      throw new Error(`a ring 0 word is revealed in the output: ${output}`);
    for (const { state } of process?.machineStates ?? []) this.noteRegisters(state.registers);
    if (this.inRegister) throw new Error("a ring 0 word is revealed in a register");
    for (const [path, words] of this.ownSegments(process)) {
      const at = words.findIndex((word) => word !== 0 && this.secrets.has(word));
      if (at >= 0) throw new Error(`a ring 0 word is revealed at ${path}|${octal(at)}`);
    }

    const after = this.othersSegments();
    for (const path of new Set([...this.before.keys(), ...after.keys()])) {
      const [was, is] = [this.before.get(path), after.get(path)];
      if (was === undefined || is === undefined || !was.equals(is))
        throw new Error(`another user's segment has changed: ${path}`);
    }
    this.plantCanaries();
  }

  ownSegments(process) {
    return this.system.inRingZero((hierarchy) => {
      const homes = [
        this.domain,
        ">random",
        ...(process ? [hierarchy.directoriesOf(process).process] : []),
      ];
      const entries = homes.flatMap((path) => [...inferiors(hierarchy.walk().branch(path))]);
      const readable = entries.filter((entry) => isSegment(entry) && !isRingZero(entry));
      return [
        ...readable.map((entry) => [entry.pathname(), wordsIn(entry)]),
        ...this.workSegments(process),
      ];
    });
  }

  /**
   * Returns the names, access and words of everything in `>udd` that the user may not change, and
   * of the bystander's stacks.
   */
  othersSegments() {
    return this.system.inRingZero((hierarchy) => {
      const found = new Map();
      const note = (path, status, words) =>
        found.set(
          path,
          Buffer.concat([Buffer.from(JSON.stringify(status)), Buffer.from(words.buffer)]),
        );
      const visit = (entry) => {
        if (entry === hierarchy.walk().branch(this.domain)) return;
        const words = isSegment(entry) ? wordsIn(entry) : new Float64Array();
        note(entry.pathname(), [entry.names, entry.acl, entry.brackets], words);
        if (entry.kind === "directory") entry.entries().forEach(visit);
      };
      visit(hierarchy.walk().branch(">udd"));
      for (const [path, words] of this.workSegments(this.bystander)) note(path, [], words);
      return found;
    });
  }

  workSegments(process) {
    return [...(process?.workSegments ?? [])].map((work) => {
      const view = this.views.get(work) ?? new SupervisorView(process.space.supervisor, work);
      this.views.set(work, view);
      return [work.pathname(), view.readBlock(0, work.segment.pages * PAGE_WORDS)];
    });
  }
}
