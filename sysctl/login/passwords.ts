// Hashing and checking passwords. The hash is argon2id, which the host computes in the background
// while the machine does other work.
//
// Hashing is slow on purpose, so a flood of guesses could keep everyone else waiting. Each origin
// (a client's address) therefore has its own queue. If a client hangs up while it is in the queue,
// its hash is never computed.
//
// Every password that is set or checked passes through here, so no gate can skip the password
// rules.

import { Refusal } from "../../base/refusal.js";
import { encodeText } from "../../base/utf8.js";
import { Turns } from "../../emu/scheduler/turns.js";
import type { PasswordHash, ProjectDefinition } from "../tables/definitions.js";
import { isGarbled, passwordProblem } from "../tables/names.js";
import { DIGEST_BYTES, HASH_COST, SALT_BYTES } from "../tables/password-hash.js";

/** Everything but the password that is needed to compute a hash: the salt and the cost settings. */
export type HashRecipe = Omit<PasswordHash, "digest">;

/** The cryptographic functions that the host must provide. */
export interface Cryptography {
  randomBytes(count: number): Uint8Array;
  argon2id(password: Uint8Array, recipe: HashRecipe, digestBytes: number): Promise<Uint8Array>;
}

/** The terminal or process that is waiting for a hash. The system's own work names no requester. */
export interface Requester {
  /** Names the queue in which the hash waits. */
  readonly origin: string;
  /** Becomes false when the requester has gone, and the hash is no longer needed. */
  readonly connected: boolean;
}

/**
 * The most hashes that the host computes at once for one origin. This is enough to keep it busy.
 */
const HASHES_PER_ORIGIN = 4;

/** An unknown person's password is hashed with this, so that refusing it takes the usual time. */
const DUMMY_RECIPE: HashRecipe = { ...HASH_COST, salt: new Uint8Array(SALT_BYTES) };

export class Passwords {
  private readonly turns = new Turns(HASHES_PER_ORIGIN);

  constructor(private readonly host: Cryptography) {}

  /** Returns the hash of a new password, or refuses a text that is not allowed as a password. */
  async hash(
    password: string,
    requester?: Requester,
    salt = this.host.randomBytes(SALT_BYTES),
  ): Promise<PasswordHash> {
    const problem = passwordProblem(password);
    if (problem !== undefined) throw new Refusal("bad_argument", problem);
    const recipe = { ...HASH_COST, salt };
    return { ...recipe, digest: await this.digest(password, recipe, requester) };
  }

  /**
   * Returns a compiled PDT (a project's table of users) with its anonymous password, if any,
   * hashed.
   */
  async seal(pdt: ProjectDefinition<string>): Promise<ProjectDefinition> {
    const { anonymousPassword: password } = pdt;
    return {
      ...pdt,
      anonymousPassword: typeof password === "string" ? await this.hash(password) : password,
    };
  }

  /**
   * Checks a password against a hash. A password that is empty or was not valid UTF-8 never
   * matches, even if the hash was made from that same password.
   */
  async matches(
    password: string,
    hash: PasswordHash | undefined,
    requester?: Requester,
  ): Promise<boolean> {
    const digest = await this.digest(password, hash ?? DUMMY_RECIPE, requester);
    const usable = password !== "" && !isGarbled(password);
    return usable && hash !== undefined && sameBytes(digest, hash.digest);
  }

  /**
   * Computes a digest. Keyboards encode accented letters differently, so the text is normalised
   * first.
   */
  private digest(password: string, recipe: HashRecipe, requester?: Requester): Promise<Uint8Array> {
    return this.turns.take(requester?.origin ?? "", () => {
      if (requester?.connected === false) throw new Refusal("not_done", "The client has hung up");
      return this.host.argon2id(encodeText(password.normalize("NFC")), recipe, DIGEST_BYTES);
    });
  }
}

/** Compares two byte arrays. The time taken does not reveal where they first differ. */
export const sameBytes = (one: Uint8Array, other: Uint8Array): boolean =>
  one.reduce(
    (differs, byte, index) => differs | (byte ^ (other[index] ?? 0)),
    one.length ^ other.length,
  ) === 0;
