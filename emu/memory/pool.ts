// A pool hands out the blocks of one region of core, and records the owner of each block.
//
// When every block is taken, a pointer called the hand moves round the region, and asks each owner
// in turn to give up its block. An owner may decline, but must then agree the next time that the
// hand arrives, unless the block was used in between. This is the clock algorithm.

import type { Region } from "./core.js";

export class Pool<Owner> {
  /** The owner of each block. The array grows on demand, so a large core does not slow the boot. */
  private readonly owners: (Owner | undefined)[] = [];
  private readonly free: number[] = [];
  private hand = 0;

  /** @param reclaim Asks an owner to give up its block. The owner agrees by calling `give`. */
  constructor(
    private readonly region: Region,
    private readonly reclaim: (owner: Owner, address: number) => void,
  ) {}

  get inUse(): number {
    return this.owners.length - this.free.length;
  }

  /** Allocates a block and returns its address. The block still holds its last owner's words. */
  take(owner: Owner): number {
    while (this.inUse === this.region.blocks) {
      const holder = this.owners[this.hand];
      if (holder !== undefined) this.reclaim(holder, this.addressOf(this.hand));
      this.hand = (this.hand + 1) % this.region.blocks;
    }
    const block = this.free.pop() ?? this.owners.length;
    this.owners[block] = owner;
    return this.addressOf(block);
  }

  /** Returns the block at this address to the pool. */
  give(address: number): void {
    const block = this.blockAt(address);
    this.owners[block] = undefined;
    this.free.push(block);
  }

  /** Yields the address and the owner of every block that is in use. */
  *taken(): Generator<[number, Owner]> {
    for (const [block, owner] of this.owners.entries())
      if (owner !== undefined) yield [this.addressOf(block), owner];
  }

  ownerAt(address: number): Owner | undefined {
    return this.owners[this.blockAt(address)];
  }

  private addressOf(block: number): number {
    return this.region.start + block * this.region.blockWords;
  }

  private blockAt(address: number): number {
    return (address - this.region.start) / this.region.blockWords;
  }
}
