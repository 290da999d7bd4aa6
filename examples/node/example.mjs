// Calls kmpx through koffi. Run it with: npm install && node example.mjs
import koffi from "koffi";

const IGNORE_CASE = 1;
const WHOLE_WORDS = 8;

const library = koffi.load("libkmpx.so.0");
koffi.opaque("kmpx_pattern");
koffi.struct("kmpx_stream", { position: "uint64_t", matched: "uint64_t" });
koffi.opaque("kmpx_multi");
koffi.struct("kmpx_bytes", { data: "const void *", len: "size_t" });
const strerror = library.func("const char *kmpx_strerror(intptr_t)");
const patternNew = library.func("int kmpx_pattern_new(const void *, size_t, uint32_t, _Out_ kmpx_pattern **)");
const patternFree = library.func("void kmpx_pattern_free(kmpx_pattern *)");
const patternFind = library.func("intptr_t kmpx_pattern_find(const kmpx_pattern *, const void *, size_t)");
const streamFeed = library.func(`intptr_t kmpx_stream_feed(
  _Inout_ kmpx_stream *, const kmpx_pattern *, const void *, size_t, _Out_ uint64_t *, size_t, _Out_ size_t *)`);
const multiNew = library.func("int kmpx_multi_new(const kmpx_bytes *, size_t, uint32_t, _Out_ kmpx_multi **)");
const multiFree = library.func("void kmpx_multi_free(kmpx_multi *)");
const containsRows = library.func(`intptr_t kmpx_multi_contains_rows(
  const kmpx_multi *, const void *, size_t, const int64_t *, size_t, _Out_ uint8_t *)`);

/** A string as UTF-8, or the bytes of any buffer. A string's or a wide array's `length` does not count bytes. */
function bytes(text) {
  return ArrayBuffer.isView(text) ? Buffer.from(text.buffer, text.byteOffset, text.byteLength) : Buffer.from(text);
}

function checked(result) {
  if (result < -1) throw new Error(strerror(result));
  return Number(result);
}

function compile(needle, flags) {
  const [data, out] = [bytes(needle), [null]];
  checked(patternNew(data, data.length, flags, out));
  return out[0];
}

/** The byte offset of the first match, or -1. */
function find(pattern, haystack) {
  const data = bytes(haystack);
  return checked(patternFind(pattern, data, data.length));
}

/** Yields the start of each match that ends in the chunk. */
function* feed(stream, pattern, chunk) {
  const starts = new BigUint64Array(64);
  const consumed = [0];
  chunk = bytes(chunk);
  while (chunk.length > 0) {
    const found = checked(streamFeed(stream, pattern, chunk, chunk.length, starts, starts.length, consumed));
    yield* starts.subarray(0, found);
    chunk = chunk.subarray(Number(consumed[0]));
  }
}

function compileSet(needles, flags) {
  const [list, out] = [needles.map(bytes).map((data) => ({ data, len: data.length })), [null]];
  checked(multiNew(list, list.length, flags, out));
  return out[0];
}

/** The rows that hold a match, in one call. */
function filterRows(multi, rows) {
  const [parts, offsets, found] = [rows.map(bytes), new BigInt64Array(rows.length + 1), new Uint8Array(rows.length)];
  parts.forEach((part, row) => (offsets[row + 1] = offsets[row] + BigInt(part.length)));
  const data = Buffer.concat(parts);
  checked(containsRows(multi, data, data.length, offsets, rows.length, found));
  return rows.filter((_, row) => found[row]);
}

const pattern = compile("abab", IGNORE_CASE);
try {
  console.log(`first: ${find(pattern, "éABAB")}`);

  const stream = { position: 0, matched: 0 };
  for (const chunk of ["éAB", "A", "Bab"]) {
    for (const start of feed(stream, pattern, chunk)) console.log(`stream: ${start}`);
  }
} finally {
  patternFree(pattern);
}

try {
  compile("abab", 1 << 20);
} catch (error) {
  console.log(`error: ${error.message}`);
}

const multi = compileSet(["café", "tea"], WHOLE_WORDS);
try {
  for (const row of filterRows(multi, ["crème au café", "steam", "", "tea"])) console.log(`row: ${bytes(row).length} bytes`);
} finally {
  multiFree(multi);
}
