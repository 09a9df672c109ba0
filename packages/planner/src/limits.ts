/** Of a partition key, and of a clustering value. */
export const MAX_KEY_BYTES = 0xffff;

/** Twenty years, in seconds. */
export const MAX_TTL: number = 20 * 365 * 24 * 60 * 60;
