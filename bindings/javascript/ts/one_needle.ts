// The searches for one needle, and its table.

import { Multi } from "./multi.js";
import { flagsOf, OPTION_TYPES, type Options } from "./options.js";
import { checkOptions, checkSameKind, checkText } from "./texts.js";
import { checked, outputAt, send, sendBoth, type Text, wasm } from "./wasm.js";

const KINDS = ["prefix", "next", "lastIndex", "strong"] as const;
export type TableKind = (typeof KINDS)[number];

function checkArguments(haystack: Text, needle: Text, options: Options): void {
  checkText(haystack, "the haystack");
  checkSameKind(needle, "the needle", haystack);
  checkOptions(options, OPTION_TYPES);
}

/** Only a set knows Unicode's case folding. */
function inSet<T>(needle: string, options: Options, search: (multi: Multi) => T): T {
  const multi = new Multi([needle], options);
  try {
    return search(multi);
  } finally {
    multi.dispose();
  }
}

/** Where the first match starts, or -1. */
export function find(haystack: Text, needle: Text, options: Options = {}): number {
  checkArguments(haystack, needle, options);
  if (needle.length === 0) return 0;
  if (typeof needle === "string" && options.ignoreCase)
    return inSet(needle, options, (multi) => multi.find(haystack)?.start ?? -1);
  const [needleLen, len] = sendBoth(needle, haystack);
  return checked(wasm.find(needleLen, len, flagsOf(options, false), len !== haystack.length)) - 1;
}

/** How many matches there are. By default they may overlap. */
export function count(haystack: Text, needle: Text, options: Options = {}): number {
  checkArguments(haystack, needle, options);
  if (needle.length === 0) return haystack.length + 1;
  if (typeof needle === "string" && options.ignoreCase) return inSet(needle, options, (multi) => multi.count(haystack));
  return checked(wasm.count(...sendBoth(needle, haystack), flagsOf(options, false)));
}

/** The KMP table, with an entry for each byte, or for each unit of UTF-16. */
export function table(needle: Text, kind: TableKind = "prefix"): number[] {
  checkText(needle, "the needle");
  if (!KINDS.includes(kind)) throw new RangeError(`the kinds of table are ${KINDS.join(", ")}`);
  const unitAt = (at: number): number => (typeof needle === "string" ? needle.charCodeAt(at) : needle[at]!);
  const bytes = Uint8Array.from({ length: 2 * needle.length }, (_, at) => unitAt(at >> 1) >> (8 * (at & 1)));
  const length = checked(wasm.table(send(bytes), KINDS.indexOf(kind)));
  return Array.from({ length }, (_, index) => outputAt(index));
}
