// The contents of the tables, as plain TypeScript values.
//
// A project definition table (PDT) lists the users of one project. The system administrator's table
// (SAT) holds the system's limits and lists the projects. The master file compilers produce these
// values, and pdt.ts and sat.ts turn them into words and back. No such value is kept as a copy of
// an installed table: login reads the table's own words.

/** A set of attributes, with one bit for each. attributes.ts lists the bits. */
export type Attributes = number;

/** A password hash made by the argon2id algorithm, with the settings needed to compute it again. */
export interface PasswordHash {
  readonly memoryKibibytes: number;
  readonly passes: number;
  readonly lanes: number;
  readonly salt: Uint8Array;
  readonly digest: Uint8Array;
}

/**
 * The name of a PDT's entry for anonymous users. In an administrator pattern, it matches any name.
 */
export const ANYONE = "*";

export interface PdtEntry {
  readonly person: string;
  /** The attributes as the master file gave them. Login applies the project's mask to them. */
  readonly attributes: Attributes;
  /** The first procedure that the user's process runs. A bare name refers to the system library. */
  readonly initialProcedure: string;
  /** The home directory, or "" for the default, which depends on the project's directory. */
  readonly homeDirectory: string;
  readonly lowRing: number;
  readonly highRing: number;
  readonly startRing: number;
}

/** A marker in a new PDT that means "keep the anonymous password of the installed PDT". */
export const AS_INSTALLED = Symbol("as installed");

/**
 * The contents of a PDT. The compiler returns a `ProjectDefinition<string>`, because the anonymous
 * password has not been hashed yet.
 */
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

/** A name of the form `Person.Project` that identifies administrators. Either part may be `*`. */
export interface AdministratorPattern {
  readonly person: string;
  readonly project: string;
}

export interface SatEntry {
  readonly project: string;
  readonly directory: string;
  readonly administrators: readonly AdministratorPattern[];
  /** How many of the project's users may be primary at once. A primary user cannot be preempted. */
  readonly primaryLines: number;
  /** The project's disk quota, in records. */
  readonly quota: number;
  /** The attributes that the project's users are allowed to have. */
  readonly mask: Attributes;
  readonly lowRing: number;
  readonly highRing: number;
}

/** How many units of load a user counts for, according to the user's initial procedure. */
export interface UserWeight {
  /** The initial procedure that has this weight. A bare name refers to the system library. */
  readonly procedure: string;
  readonly weight: number;
}

export interface SystemLimits {
  readonly maxUnits: number;
  readonly maxUsers: number;
  /** The most primary lines that all the projects together may have. */
  readonly maxPrimary: number;
  /** How many seconds of notice a preempted user gets before being logged out. */
  readonly warningSeconds: number;
}

/** The contents of a SAT. */
export interface SystemDefinition {
  readonly limits: SystemLimits;
  readonly weights: readonly UserWeight[];
  readonly administrators: readonly AdministratorPattern[];
  readonly projects: readonly SatEntry[];
}

/** One person, as the person master file describes them. */
export interface PersonDefinition {
  readonly person: string;
  readonly password: string;
  /** The project to use when a login names none, or "" if the person has no default. */
  readonly defaultProject: string;
}
