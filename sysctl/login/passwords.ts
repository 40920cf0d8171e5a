// Passwords: argon2id, which the host computes while the machine gets on with other work.
//
// Hashing is slow on purpose, so a flood of guesses could keep everyone else waiting. Each origin
// therefore has its own queue, and a caller who hangs up in it costs no hash.
//
// Every password that is set or checked passes through here, so no gate can skip the rules for one.

import { Refusal } from "../../base/refusal.js";
import { encodeText } from "../../base/utf8.js";
import { Turns } from "../../emu/scheduler/turns.js";
import type { PasswordHash, ProjectDefinition } from "../tables/definitions.js";
import { isGarbled, passwordProblem } from "../tables/names.js";
import { DIGEST_BYTES, HASH_COST, SALT_BYTES } from "../tables/password-hash.js";

export type HashRecipe = Omit<PasswordHash, "digest">;

/** What the host provides. */
export interface Cryptography {
  randomBytes(count: number): Uint8Array;
  argon2id(password: Uint8Array, recipe: HashRecipe, digestBytes: number): Promise<Uint8Array>;
}

/** The terminal that waits for a hash. The system's own work needs none. */
export interface Asker {
  readonly origin: string;
  readonly connected: boolean;
}

/** Hashes that the host has in hand for one origin: enough to keep it busy. */
const HASHES_PER_ORIGIN = 4;

/** Checked in place of an unknown person's, so that his refusal takes the same work as any other. */
const NOBODY: HashRecipe = { ...HASH_COST, salt: new Uint8Array(SALT_BYTES) };

export class Passwords {
  private readonly turns = new Turns(HASHES_PER_ORIGIN);

  constructor(private readonly host: Cryptography) {}

  /** Refuses a text that may not be a password. */
  async hash(
    password: string,
    asker?: Asker,
    salt = this.host.randomBytes(SALT_BYTES),
  ): Promise<PasswordHash> {
    const problem = passwordProblem(password);
    if (problem !== undefined) throw new Refusal("bad_argument", problem);
    const recipe = { ...HASH_COST, salt };
    return { ...recipe, digest: await this.digest(password, recipe, asker) };
  }

  /** A compiled PDT, with its anonymous password, if it has one, hashed. */
  async seal(pdt: ProjectDefinition<string>): Promise<ProjectDefinition> {
    const { anonymousPassword: password } = pdt;
    return {
      ...pdt,
      anonymousPassword: typeof password === "string" ? await this.hash(password) : password,
    };
  }

  /** An empty or garbled password matches nothing, even a hash that was once made of one. */
  async matches(password: string, hash: PasswordHash | undefined, asker?: Asker): Promise<boolean> {
    const digest = await this.digest(password, hash ?? NOBODY, asker);
    const usable = password !== "" && !isGarbled(password);
    return usable && hash !== undefined && sameBytes(digest, hash.digest);
  }

  /** Keyboards differ in how they spell an accented letter, so the spelling is normalised. */
  private digest(password: string, recipe: HashRecipe, asker?: Asker): Promise<Uint8Array> {
    return this.turns.take(asker?.origin ?? "", () => {
      if (asker?.connected === false) throw new Refusal("not_done", "The line has hung up");
      return this.host.argon2id(encodeText(password.normalize("NFC")), recipe, DIGEST_BYTES);
    });
  }
}

/** Takes the same time wherever they differ. */
export const sameBytes = (one: Uint8Array, other: Uint8Array): boolean =>
  one.reduce(
    (differs, byte, index) => differs | (byte ^ (other[index] ?? 0)),
    one.length ^ other.length,
  ) === 0;
