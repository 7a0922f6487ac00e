/** A failure that the message alone explains: it is shown without a stack trace. Exit status 1. */
export class TragittoError extends Error {
  override name = 'TragittoError';
}

/** A wrong call or a bad input. The message names the place, the cause and what to do. Exit status 2. */
export class InputError extends TragittoError {
  override name = 'InputError';
}

/** A file that `--column` or `--encoding` would let us read, as the message says. To users it is an `InputError`. */
export class ReadingError extends InputError {}
