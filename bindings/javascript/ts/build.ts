// Compiles needles.

import { flagsOf, type MultiOptions } from "./options.js";
import { checkSameKind, checkText } from "./texts.js";
import { checked, send, sendBoth, type Text, wasm } from "./wasm.js";

export function listNeedles(needles: Iterable<Text>): Text[] {
  if (typeof needles === "string" || ArrayBuffer.isView(needles) || !needles?.[Symbol.iterator]) {
    throw new TypeError("Multi takes a list of needles, not one needle");
  }
  const list = [...needles];
  for (const [index, needle] of list.entries()) {
    checkText(needle, `needle ${index}`);
    if (typeof needle !== typeof list[0])
      throw new TypeError(`needle ${index}: the needles must be all strings or all bytes`);
  }
  return list;
}

/** Returns the set's address. */
export function build(needles: Text[], options: MultiOptions): number {
  const listing = checked(wasm.listing_new(flagsOf(options, typeof needles[0] === "string")));
  try {
    const readAs = options.readAs ?? {};
    for (const [from, to] of readAs instanceof Map ? readAs : Object.entries(readAs)) {
      checkSameKind(from, "a character in readAs", "");
      checkSameKind(to, "a reading", "");
      checked(wasm.listing_push_reading(listing, ...sendBoth(from, to)));
    }
    checked(wasm.listing_push_word_chars(listing, ...sendBoth(options.wordChars ?? "", options.nonWordChars ?? "")));
    for (const needle of needles) checked(wasm.listing_push(listing, send(needle)));
  } catch (error) {
    wasm.listing_free(listing);
    throw error;
  }
  return checked(wasm.set_build(listing));
}
