export const EXIT = {
  clean: 0,
  /** A finding reached the threshold, or the command itself failed. */
  failed: 1,
  /** Wrong usage, or nothing was recorded. */
  unusable: 2,
} as const
