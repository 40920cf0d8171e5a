// The signals that ask a command to end in good order. It imports nothing, so any command can use it.

export const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
