// The options of a set, and how they become the flags of kmpx.h.

import { checkOptions } from "./texts.js";

export interface Options {
  /** In strings, Unicode's case folding. In bytes, A-Z equal a-z. */
  ignoreCase?: boolean;
  /** By default every match counts. With false, the search takes the leftmost, of those the longest, and goes on at its end. */
  overlapping?: boolean;
}

export interface MultiOptions extends Options {
  /** A match counts only if neither of its ends lies between two word characters. */
  wholeWords?: boolean;
  /** A run of white space reads as one space. */
  mergeSpaces?: boolean;
  /** Text reads as its NFKC, without invisible characters, and with plain quotes and dashes. */
  normalize?: boolean;
  /** Latin, Greek, Cyrillic, Arabic and Hebrew letters lose their accents. It implies `normalize`. */
  ignoreAccents?: boolean;
  /** For some characters, what each reads as, which may be empty. */
  readAs?: Readonly<Record<string, string>> | ReadonlyMap<string, string>;
  /** With `wholeWords`: more characters that are word characters, and some that are not. */
  wordChars?: string;
  nonWordChars?: string;
}

export const OPTION_TYPES = { ignoreCase: "boolean", overlapping: "boolean" };
const MULTI_OPTION_TYPES = {
  ...OPTION_TYPES,
  wholeWords: "boolean",
  mergeSpaces: "boolean",
  normalize: "boolean",
  ignoreAccents: "boolean",
  readAs: "object",
  wordChars: "string",
  nonWordChars: "string",
};

export function flagsOf(options: MultiOptions, isOfStrings: boolean): number {
  checkOptions(options, MULTI_OPTION_TYPES);
  const byBit = [
    options.ignoreCase && !isOfStrings,
    options.overlapping === false,
    options.ignoreCase && isOfStrings,
    options.wholeWords,
    options.mergeSpaces,
    options.normalize,
    options.ignoreAccents,
  ];
  return byBit.reduce((flags: number, isSet, bit) => (isSet ? flags | (1 << bit) : flags), 0);
}
