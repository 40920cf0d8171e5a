// Reads the code of an error from the host, so that different errors can be handled differently.

/**
 * Returns the code of a system call's error, such as `ENOENT`, or undefined if there is no code.
 */
export const errorCode = (error: unknown): unknown =>
  error instanceof Error && "code" in error ? error.code : undefined;
