/** `bytes` is for each file. `count` and `characters` are for all the files of one answer. */
export const FILE_LIMITS = { count: 5, bytes: 10 * 2 ** 20, characters: 40_000 } as const;

export const TOO_LARGE = "It is over 10 MB. Send the part that matters.";
