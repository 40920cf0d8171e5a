// What the PDT and the SAT say, as plain values.
//
// The compilers produce these, and the layouts turn them into words and back. They are never kept
// beside an installed table: login reads the table's own words.

/** One bit for each attribute; see attributes.ts. */
export type Attributes = number;

/** An argon2id hash, with all that is needed to repeat it. */
export interface PasswordHash {
  readonly memoryKibibytes: number;
  readonly passes: number;
  readonly lanes: number;
  readonly salt: Uint8Array;
  readonly digest: Uint8Array;
}

/** The `personid` of a PDT's anonymous entry, and "anyone" in a pattern. */
export const ANYONE = "*";

export interface PdtEntry {
  readonly person: string;
  /** As written: the project's mask is applied when they are used. */
  readonly attributes: Attributes;
  /** As written: a bare name means the system library's. */
  readonly initialProcedure: string;
  /** As written, or empty for the default, which depends on the project directory in the SAT. */
  readonly homeDirectory: string;
  readonly lowRing: number;
  readonly highRing: number;
  readonly startRing: number;
}

/** Stands for the anonymous password of the PDT that is being replaced. */
export const AS_INSTALLED = Symbol("as installed");

/** A PDT. Straight from the compiler its password is still text: `ProjectDefinition<string>`. */
export interface ProjectDefinition<Password = PasswordHash> {
  readonly project: string;
  readonly entries: readonly PdtEntry[];
  readonly anonymousPassword: Password | typeof AS_INSTALLED | undefined;
}

/** Returns a copy of the PDT in which `AS_INSTALLED` replaces any anonymous password. */
export const withPasswordAsInstalled = (pdt: ProjectDefinition<unknown>): ProjectDefinition => ({
  ...pdt,
  anonymousPassword: pdt.anonymousPassword === undefined ? undefined : AS_INSTALLED,
});

/** `Person.Project`, where either may be `*`. */
export interface AdministratorPattern {
  readonly person: string;
  readonly project: string;
}

export interface SatEntry {
  readonly project: string;
  readonly directory: string;
  readonly administrators: readonly AdministratorPattern[];
  readonly primaryLines: number;
  /** In records. */
  readonly quota: number;
  readonly mask: Attributes;
  readonly lowRing: number;
  readonly highRing: number;
}

export interface UserWeight {
  /** As written: a bare name means the system library's. */
  readonly procedure: string;
  readonly weight: number;
}

export interface SystemLimits {
  readonly maxUnits: number;
  readonly maxUsers: number;
  readonly maxPrimary: number;
  readonly warningSeconds: number;
}

/** A SAT. */
export interface SystemDefinition {
  readonly limits: SystemLimits;
  readonly weights: readonly UserWeight[];
  readonly administrators: readonly AdministratorPattern[];
  readonly projects: readonly SatEntry[];
}

/** A person as the person master file gives him. */
export interface PersonDefinition {
  readonly person: string;
  readonly password: string;
  /** Empty if he has none. */
  readonly defaultProject: string;
}
