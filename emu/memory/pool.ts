// The blocks of one region of core, and who has each.
//
// When all are taken, a hand goes round the region asking owners to give theirs up. An owner may
// decline, provided that it would agree when the hand next comes by: that is the clock algorithm.

import type { Region } from "./core.js";

export class Pool<Owner> {
  /** Grows as blocks are first used, so a large core costs nothing at boot. */
  private readonly owners: (Owner | undefined)[] = [];
  private readonly free: number[] = [];
  private hand = 0;

  /** @param reclaim Asks an owner for its block. To agree, it calls `give`. */
  constructor(
    private readonly region: Region,
    private readonly reclaim: (owner: Owner, address: number) => void,
  ) {}

  get inUse(): number {
    return this.owners.length - this.free.length;
  }

  /** The address of a block, with whatever words its last owner left in it. */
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

  give(address: number): void {
    const block = this.blockAt(address);
    this.owners[block] = undefined;
    this.free.push(block);
  }

  /** The address of every block that is in use, with its owner. */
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
