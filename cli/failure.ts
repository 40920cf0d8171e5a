// The error that ends an `mx645` command with status 1, as opposed to a bug.

/** Its message is one or two lines that name the cause and the mend, and is printed as it is. */
export class Failure extends Error {}
