// Passwords: argon2id, which the host computes while the machine gets on with other work.

import { encodeText } from "../emu/words.js";
import type { PasswordHash, ProjectDefinition } from "./tables/definitions.js";
import { DIGEST_BYTES, HASH_COST, SALT_BYTES } from "./tables/password-hash.js";

export type HashRecipe = Omit<PasswordHash, "digest">;

/** What the host provides. */
export interface Cryptography {
  randomBytes(count: number): Uint8Array;
  argon2id(password: Uint8Array, recipe: HashRecipe, digestBytes: number): Promise<Uint8Array>;
}

/** Checked in place of an unknown person's, so that his refusal takes the same work as any other. */
const NOBODY: HashRecipe = { ...HASH_COST, salt: new Uint8Array(SALT_BYTES) };

export class Passwords {
  constructor(private readonly host: Cryptography) {}

  async hash(password: string, salt = this.host.randomBytes(SALT_BYTES)): Promise<PasswordHash> {
    const recipe = { ...HASH_COST, salt };
    return { ...recipe, digest: await this.digest(password, recipe) };
  }

  /** A compiled PDT, with its anonymous password, if it has one, hashed. */
  async seal(pdt: ProjectDefinition<string>): Promise<ProjectDefinition> {
    const { anonymousPassword: password } = pdt;
    return {
      ...pdt,
      anonymousPassword: typeof password === "string" ? await this.hash(password) : password,
    };
  }

  async matches(password: string, hash: PasswordHash | undefined): Promise<boolean> {
    const digest = await this.digest(password, hash ?? NOBODY);
    return hash !== undefined && sameBytes(digest, hash.digest);
  }

  /** Keyboards differ in how they spell an accented letter, so the spelling is normalised. */
  private digest(password: string, recipe: HashRecipe): Promise<Uint8Array> {
    return this.host.argon2id(encodeText(password.normalize("NFC")), recipe, DIGEST_BYTES);
  }
}

/** Takes the same time wherever they differ. */
export const sameBytes = (one: Uint8Array, other: Uint8Array): boolean =>
  one.reduce(
    (differs, byte, index) => differs | (byte ^ (other[index] ?? 0)),
    one.length ^ other.length,
  ) === 0;
