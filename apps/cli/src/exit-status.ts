export const COULD_NOT_RUN = 2;
/** These two are what a shell reports for a command that SIGINT or SIGPIPE ended. */
export const INTERRUPTED = 130;
export const OUTPUT_CLOSED = 141;
