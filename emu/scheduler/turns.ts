// A limit on how many background jobs, such as password hashes, the host runs at once.
//
// Jobs are grouped by a name, such as the origin of a connection, and each group is called a party.
// A party may run a fixed number of jobs at once, and its other jobs wait in its own queue. A party
// with no jobs is forgotten, so it uses no memory.

interface Party {
  working: number;
  readonly waiting: (() => void)[];
}

export class Turns {
  private readonly parties = new Map<string, Party>();

  /** `places` is the number of jobs that each party may run at once. */
  constructor(private readonly places: number) {}

  /** Waits until the named party has a free place, and then runs `work` and returns its result. */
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
