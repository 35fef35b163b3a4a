/** A fault in the flags or the configuration: its message is all that the user needs to see. */
export class UsageError extends Error {}
