// Storage creates, resizes and destroys segments, and decides when to commit. To commit is to make
// all the changes so far safe on the disk.
//
// A commit must never save half of an operation. Code that does not yield is always safe, because
// commits begin only between the steps of a process. Work that yields must run inside `operation`.
//
// A commit starts automatically within COMMIT_DELAY of any change. Code that must not report
// success until its change is safe waits for `commit`. All requests that arrive during one commit
// are served together by the next commit.

import { isRefusal, messageOf, Refusal } from "../../base/refusal.js";
import { type Cancel, type Clock, SECOND } from "../clock.js";
import type { Rescue } from "../disk/disk.js";
import { FileMap } from "../disk/file-map.js";
import { DiskFailure, type Pack, type ReaderHold } from "../disk/pack.js";
import type { VtocKey } from "../disk/vtoc.js";
import { awaiting, type Native } from "../scheduler/event-channel.js";
import type { PageControl } from "./page-control.js";
import { Segment } from "./segment.js";

/**
 * How long a change waits for an automatic commit. The system promises to save a change within two
 * seconds, and this delay leaves one second for the writing.
 */
const COMMIT_DELAY = SECOND;

interface Request {
  resolve(): void;
  reject(error: unknown): void;
}

/** A commit whose records are protected from reuse while another program reads the image. */
export interface SteadyCommit extends ReaderHold {
  /** Present if the latest changes could not be committed, so the reader will not see them. */
  readonly failure?: { readonly reason: string; readonly lastSaved: number };
}

export class Storage {
  /** Called for every commit that fails, even if nobody was waiting. The commit is retried. */
  onFailure: ((error: unknown) => void) | undefined;
  onSuccess: (() => void) | undefined;
  private requests: Request[] = [];
  private operations = 0;
  private committing = false;
  private stopped = false;
  private cancelTimer: Cancel | undefined;
  /** The calendar time when the last successful commit began. At first it is the boot time. */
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

  /**
   * Runs work that yields, but whose changes must reach the disk completely or not at all. No
   * commit starts until the work ends, so the work must not block.
   */
  *operation<Result>(work: Native<Result>): Native<Result> {
    this.operations++;
    try {
      return yield* work;
    } finally {
      this.operations--;
      this.startCommit();
    }
  }

  /**
   * Requests a commit, and resolves when every change so far is on the disk. Do not wait for the
   * result inside an `operation`.
   */
  commit(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.requests.push({ resolve, reject });
      this.startCommit();
    });
  }

  /**
   * Blocks the process until its changes are safe on the disk. If the commit fails, throws a
   * refusal that tells the user that the change is in effect but not saved.
   */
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

  /** Commits, and protects that commit's records from reuse while another program reads them. */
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

  /** Turns off automatic commits. A call of `commit` still works. */
  stop(): void {
    this.stopped = true;
    this.cancelTimer?.();
  }

  /** Schedules an automatic commit, unless one is already scheduled. */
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

  /**
   * Makes one attempt to commit, and resolves or rejects the requests. If the disk has to be moved
   * to a new file first, the requests are queued again for the next attempt.
   */
  private async serve(requests: Request[]): Promise<void> {
    const { rescue } = this.pack.disk;
    const began = this.clock.calendar();
    try {
      if (!rescue?.isNeeded()) await this.writeChanges();
      // Check again after writing. If the image was deleted during the commit, every write
      // succeeded, but the host will keep none of them.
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

  /**
   * Moves the disk to a new place after its image was deleted or overwritten. The new disk may lack
   * some records, so everything still in memory is marked to be stored by the next commit.
   */
  private async moveDisk(rescue: Rescue): Promise<void> {
    await rescue.perform().catch((error: unknown) => Promise.reject(new DiskFailure(error)));
    this.paging.markAllModified();
    this.pack.vtoc.markAllChanged();
    this.pack.records.freeMap.markAllChanged();
  }
}
