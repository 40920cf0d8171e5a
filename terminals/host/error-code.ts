// Tells the host's errors apart.

/** As `ENOENT`, for an error from a system call. */
export const errorCode = (error: unknown): unknown =>
  error instanceof Error && "code" in error ? error.code : undefined;
