// The life of segments, and when the disk is committed.
//
// A commit never falls inside an operation. Code that does not yield is safe without asking, since
// commits happen between its steps; longer work runs under `operation`. Any change is committed
// within COMMIT_DELAY, and whoever must not acknowledge before that waits on `commit`. Everyone who
// asks while one commit is under way shares the next.

import { isRefusal, messageOf, Refusal } from "../../base/refusal.js";
import { type Cancel, type Clock, SECOND } from "../clock.js";
import type { Rescue } from "../disk/disk.js";
import { FileMap } from "../disk/file-map.js";
import { DiskFailure, type Pack, type ReaderHold } from "../disk/pack.js";
import type { VtocKey } from "../disk/vtoc.js";
import { awaiting, type Native } from "../scheduler/event-channel.js";
import type { PageControl } from "./page-control.js";
import { Segment } from "./segment.js";

/** Leaves a second of the promised two for the writing itself. */
const COMMIT_DELAY = SECOND;

interface Request {
  resolve(): void;
  reject(error: unknown): void;
}

/** A commit that is kept whole for a reader outside the machine. */
export interface SteadyCommit extends ReaderHold {
  /** Set if the latest changes could not be committed, so that the reader will not see them. */
  readonly failure?: { readonly reason: string; readonly lastSaved: number };
}

export class Storage {
  /** Told of each commit that fails, whether or not anybody was waiting. It will be tried again. */
  onFailure: ((error: unknown) => void) | undefined;
  onSuccess: (() => void) | undefined;
  private requests: Request[] = [];
  private operations = 0;
  private committing = false;
  private stopped = false;
  private cancelTimer: Cancel | undefined;
  /** The calendar time at which the last successful commit began, or else the time of the boot. */
  private lastSaved: number;

  constructor(
    readonly pack: Pack,
    private readonly paging: PageControl,
    private readonly clock: Clock,
  ) {
    this.lastSaved = clock.calendar();
    paging.onModified = () => this.commitSoon();
  }

  create(temporary: boolean): Segment {
    if (temporary) return new Segment(new FileMap(this.pack.records, "temporary"), undefined);
    return this.open(this.pack.vtoc.create());
  }

  open(key: VtocKey): Segment {
    return new Segment(this.pack.vtoc.open(key), key);
  }

  resize(segment: Segment, pages: number): void {
    if (pages === segment.pages) return;
    this.paging.resize(segment, pages);
    if (!segment.temporary) this.commitSoon();
  }

  destroy(segment: Segment): void {
    this.resize(segment, 0);
    segment.cutDescriptors();
    this.paging.deactivate(segment);
    if (segment.key !== undefined) this.pack.vtoc.free(segment.key.index);
  }

  /** Runs work that yields, yet must reach the disk whole or not at all. It must not block. */
  *operation<Result>(work: Native<Result>): Native<Result> {
    this.operations++;
    try {
      return yield* work;
    } finally {
      this.operations--;
      this.startCommit();
    }
  }

  /** Resolves when all that has been done so far is on the disk. Call it between operations. */
  commit(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.requests.push({ resolve, reject });
      this.startCommit();
    });
  }

  /** Waits for a commit, for someone who has made a change and is about to be told that it is safe. */
  *waitForCommit(): Native<void> {
    try {
      yield* awaiting(this.commit());
    } catch (error) {
      if (!isRefusal(error, "disk_failure")) throw error;
      const risk =
        "The change is in effect, but is lost if the system stops now. Tell the operator";
      throw new Refusal("disk_failure", `${error.reason}. ${risk}`);
    }
  }

  /** Commits, and keeps that commit whole for someone who reads the disk. */
  async holdSteady(): Promise<SteadyCommit> {
    const hold = this.pack.holdForReader();
    return this.commit().then(
      () => hold,
      (error: unknown) => {
        const reason = isRefusal(error) ? error.reason : messageOf(error);
        return { ...hold, failure: { reason, lastSaved: this.lastSaved } };
      },
    );
  }

  /** Ends the commits that come by themselves. Those that are asked for still happen. */
  stop(): void {
    this.stopped = true;
    this.cancelTimer?.();
  }

  commitSoon(): void {
    if (this.cancelTimer !== undefined || this.stopped || !this.pack.disk.writable) return;
    this.cancelTimer = this.clock.after(COMMIT_DELAY, () => {
      this.commit().catch(() => this.commitSoon());
    });
  }

  private startCommit(): void {
    if (this.requests.length === 0 || this.operations > 0 || this.committing) return;
    const requests = this.requests;
    this.requests = [];
    this.cancelTimer?.();
    this.cancelTimer = undefined;
    this.committing = true;
    void this.serve(requests).then(() => {
      this.committing = false;
      if (this.pack.changed) this.commitSoon();
      this.startCommit();
    });
  }

  /** Makes one attempt to commit, and answers the requests unless they need a second attempt. */
  private async serve(requests: Request[]): Promise<void> {
    const { rescue } = this.pack.disk;
    const began = this.clock.calendar();
    try {
      if (!rescue?.isNeeded()) await this.writeChanges();
      // A disk that was deleted during the commit accepted every write, and yet will keep nothing.
      if (rescue?.isNeeded()) {
        await this.moveDisk(rescue);
        this.requests.unshift(...requests);
        return;
      }
    } catch (error) {
      this.onFailure?.(error);
      for (const request of requests) request.reject(error);
      this.commitSoon();
      return;
    }
    this.lastSaved = began;
    this.onSuccess?.();
    for (const request of requests) request.resolve();
  }

  private async writeChanges(): Promise<void> {
    this.paging.writeModifiedPages();
    if (!this.pack.changed) return;
    await this.pack.commit().catch((error: unknown) => {
      if (!this.pack.disk.rescue?.isNeeded()) throw error;
    });
  }

  /** The new disk may lack some records, so the next commit stores all that is still in memory. */
  private async moveDisk(rescue: Rescue): Promise<void> {
    await rescue.perform().catch((error: unknown) => Promise.reject(new DiskFailure(error)));
    this.paging.markAllModified();
    this.pack.vtoc.markAllChanged();
    this.pack.records.freeMap.markAllChanged();
  }
}
