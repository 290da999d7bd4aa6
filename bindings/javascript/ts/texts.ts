// What strings and bytes have in common, and the checks on arguments.

import type { Text } from "./wasm.js";

/** It also knows an array from another realm, as `instanceof` would not. */
function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === "Uint8Array";
}

export function checkText(value: unknown, name: string): asserts value is Text {
  if (typeof value !== "string" && !isBytes(value)) throw new TypeError(`${name} must be a string or a Uint8Array`);
}

export function mixesStrings(): TypeError {
  return new TypeError("kmpx cannot mix strings with bytes: encode the string, or decode the bytes");
}

export function checkSameKind(value: unknown, name: string, like: Text): asserts value is Text {
  checkText(value, name);
  if (typeof value !== typeof like) throw mixesStrings();
}

/** A misspelt option would otherwise be ignored, and a search would miss what it was meant to find. */
export function checkOptions(options: unknown, types: Record<string, string>): void {
  if (typeof options !== "object" || options === null) throw new TypeError("the options must be an object");
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(types, name)) throw new TypeError(`the options are ${Object.keys(types).join(", ")}`);
    if (value !== undefined && typeof value !== types[name])
      throw new TypeError(`${name} must be of type ${types[name]}`);
  }
}

export function slice<T extends Text>(text: T, start: number, end: number = text.length): T {
  return (typeof text === "string" ? text.slice(start, end) : text.subarray(start, end)) as T;
}

/** The parts must be of the same kind as `like`. Bytes are copied. */
export function join<T extends Text>(parts: Text[], like: T): T {
  if (typeof like === "string") return parts.join("") as T;
  const joined = new Uint8Array(parts.reduce((len, part) => len + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part as Uint8Array, at);
    at += part.length;
  }
  return joined as T;
}

/** Where a chunk that would end at `end` does, so that it never ends between the two halves of a pair. */
export function chunkEnd(text: Text, end: number): number {
  const endsInLead = typeof text === "string" && (text.charCodeAt(end - 1) & 0xfc00) === 0xd800;
  return endsInLead ? end - 1 : end;
}
