// Calls kmpx through koffi. Run it with: npm install && node example.mjs
import koffi from "koffi";

const IGNORE_CASE = 1;

const library = koffi.load("libkmpx.so.0");
koffi.opaque("kmpx_pattern");
koffi.struct("kmpx_stream", { position: "uint64_t", matched: "uint64_t" });
const strerror = library.func("const char *kmpx_strerror(intptr_t)");
const patternNew = library.func("int kmpx_pattern_new(const void *, size_t, uint32_t, _Out_ kmpx_pattern **)");
const patternFree = library.func("void kmpx_pattern_free(kmpx_pattern *)");
const patternFind = library.func("intptr_t kmpx_pattern_find(const kmpx_pattern *, const void *, size_t)");
const streamFeed = library.func(`intptr_t kmpx_stream_feed(
  _Inout_ kmpx_stream *, const kmpx_pattern *, const void *, size_t, _Out_ uint64_t *, size_t, _Out_ size_t *)`);

function checked(result) {
  if (result < -1) throw new Error(strerror(result));
  return Number(result);
}

function compile(needle, flags) {
  const out = [null];
  checked(patternNew(needle, needle.length, flags, out));
  return out[0];
}

/** Yields the start of each match that ends in the chunk. */
function* feed(stream, pattern, chunk) {
  const starts = new BigUint64Array(64);
  const consumed = [0];
  while (chunk.length > 0) {
    const found = checked(streamFeed(stream, pattern, chunk, chunk.length, starts, starts.length, consumed));
    yield* starts.subarray(0, found);
    chunk = chunk.subarray(Number(consumed[0]));
  }
}

const pattern = compile(Buffer.from("abab"), IGNORE_CASE);
try {
  const haystack = Buffer.from("xxABABab");
  console.log(`first: ${checked(patternFind(pattern, haystack, haystack.length))}`);

  const stream = { position: 0, matched: 0 };
  for (const chunk of ["xxAB", "A", "Bab"]) {
    for (const start of feed(stream, pattern, Buffer.from(chunk))) console.log(`stream: ${start}`);
  }
} finally {
  patternFree(pattern);
}

try {
  compile(Buffer.from("abab"), 1 << 20);
} catch (error) {
  console.log(`error: ${error.message}`);
}
