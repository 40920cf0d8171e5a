// A first-in, first-out queue of bytes. The queue grows as needed and holds no memory while it is
// empty. The queue has no limit of its own, so the code that fills it must set one.

const NO_BYTES = new Uint8Array(0);

export class ByteQueue {
  private store = NO_BYTES;
  private start = 0;
  private end = 0;

  get length(): number {
    return this.end - this.start;
  }

  /** Returns all the queued bytes, oldest first, without removing them. */
  peek(): Uint8Array {
    return this.store.subarray(this.start, this.end);
  }

  add(bytes: Uint8Array): void {
    if (this.end + bytes.length > this.store.length) {
      const waiting = this.peek();
      this.store = new Uint8Array(2 * waiting.length + bytes.length);
      this.store.set(waiting);
      this.start = 0;
      this.end = waiting.length;
    }
    this.store.set(bytes, this.end);
    this.end += bytes.length;
  }

  /** Removes the oldest `count` bytes. */
  drop(count: number): void {
    this.start += count;
    if (this.start >= this.end) this.clear();
  }

  clear(): void {
    this.store = NO_BYTES;
    this.start = 0;
    this.end = 0;
  }
}
