// Taking turns at work that the host does in the background, such as hashing.
//
// Each party has a queue of its own, and so many places. A party with nothing under way costs nothing.

interface Party {
  working: number;
  readonly waiting: (() => void)[];
}

export class Turns {
  private readonly parties = new Map<string, Party>();

  constructor(private readonly places: number) {}

  async take<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    const party = this.parties.get(name) ?? { working: 0, waiting: [] };
    this.parties.set(name, party);
    if (party.working < this.places) party.working++;
    else await new Promise<void>((resolve) => party.waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = party.waiting.shift();
      if (next !== undefined) next();
      else if (--party.working === 0) this.parties.delete(name);
    }
  }
}
