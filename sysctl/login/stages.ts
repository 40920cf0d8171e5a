// The stages of a login, and a probe that reports the end of each, so that they can be timed.
//
// The probe only watches. A login works in the same way whether or not anything is listening.

/**
 * The stages, in order. The first, "line", carries the typed text to system control. It ends when
 * system control has the password, or has a request that needs no password.
 */
export const LOGIN_STAGES = [
  "line",
  "PNT",
  "password hash",
  "SAT and PDT",
  "load control",
  "process creation",
] as const;

export class LoginProbe {
  /** Called in the system control process as each stage ends. The benchmarks set this. */
  onStageEnd: ((stage: (typeof LOGIN_STAGES)[number]) => void) | undefined;

  onInputRead(): void {
    this.onStageEnd?.("line");
  }

  onHashFound(): void {
    this.onStageEnd?.("PNT");
  }

  onPasswordChecked(): void {
    this.onStageEnd?.("password hash");
  }

  onTerms(): void {
    this.onStageEnd?.("SAT and PDT");
  }

  onAdmission(): void {
    this.onStageEnd?.("load control");
  }

  onProcessCreated(): void {
    this.onStageEnd?.("process creation");
  }
}
