// The stages of a login, for whoever wants to time them.

/** In order. The line's ends when system control has the password, or a request that needs none. */
export const LOGIN_STAGES = [
  "line",
  "PNT",
  "password hash",
  "SAT and PDT",
  "load control",
  "process creation",
] as const;

export interface LoginProbe {
  /** Called in the system control process. The benchmarks set it; otherwise there is none. */
  onStageEnd?: (stage: (typeof LOGIN_STAGES)[number]) => void;
}
