export const MEGABYTE: number = 2 ** 20;

/** `bytes` is for each file. `count` and `characters` are for all the files of one answer. */
export const FILE_LIMITS = { count: 5, bytes: 10 * MEGABYTE, characters: 40_000 } as const;

/** Anthropic's limits: 5 MB once it is encoded as base64, and 8,000 pixels on a side. */
export const IMAGE_LIMITS = { bytes: (5 * MEGABYTE * 3) / 4, pixels: 8000 } as const;

export const TOO_LARGE = "It is over 10 MB. Send the part that matters.";
