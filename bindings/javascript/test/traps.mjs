// The package as it is installed. system_tests/test_javascript.py runs this in a new project.

import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import { count, find, Multi, table } from "kmpx";

const bytes = (text) => new TextEncoder().encode(text);

async function piped(chunks, transform) {
  const output = [];
  for await (const chunk of ReadableStream.from(chunks).pipeThrough(transform)) output.push(chunk);
  return output;
}

test("one needle", () => {
  assert.deepEqual(
    [find("𝄞я ab", "ab"), find("ab", "c"), find("", ""), find(bytes("я ab"), bytes("ab"))],
    [4, -1, 0, 3],
  );
  assert.deepEqual([count("aaaa", "aa"), count("aaaa", "aa", { overlapping: false }), count("я", "")], [3, 2, 2]);
  assert.deepEqual(
    [find("𝄞ЯK", "яk", { ignoreCase: true }), count(bytes("Aa"), bytes("a"), { ignoreCase: true })],
    [2, 2],
  );
  assert.deepEqual(
    [table("яbяb"), table(bytes("abab"), "next")],
    [
      [0, 0, 1, 2],
      [-1, 0, 0, 1],
    ],
  );
});

test("lone surrogates survive, and equal only themselves", () => {
  assert.equal(new Multi(["b", "\ufffd"]).replace("\ud800b\udc00 \ufffd𝄞", "*"), "\ud800*\udc00 *𝄞");
  assert.deepEqual(new Multi(["\ud834"]).findAll("𝄞\ud835\ud834"), [{ start: 3, end: 4, index: 0 }]);
  assert.equal(new Multi(["é"], { normalize: true }).replace("\udc00e\u0301", "*"), "\udc00*");
});

test("a chunk may end inside a pair", async () => {
  const multi = new Multi(["a𝄞b"]);
  assert.deepEqual(await piped([..."xa𝄞b𝄞\ud834"].join("").split(""), multi.replacer("*")), ["x", "*", "𝄞", "\ud834"]);
  for (let before = 65_530; before < 65_540; before++)
    assert.equal(multi.find(".".repeat(before) + "a𝄞b").start, before);
});

test("a stream of bytes keeps its own copy of what it holds back", async () => {
  const stream = new Multi([bytes("abc")]).replacer(bytes("*"));
  const [writer, reader, buffer] = [stream.writable.getWriter(), stream.readable.getReader(), bytes("xab")];
  const [first] = await Promise.all([reader.read(), writer.write(buffer)]);
  buffer.set(bytes("cyz"));
  const [second] = await Promise.all([reader.read(), writer.write(buffer)]);
  assert.deepEqual([first.value, second.value], [bytes("x"), bytes("*yz")]);
});

test("a mask is no template", () => {
  assert.equal(new Multi(["secret"]).replace("a secret", "$& $1"), "a $& $1");
});

test("replacements that could mean two things are refused", () => {
  const [names, text] = [["Red Sea", "Sea Lion"], "Red Sea Lion"];
  for (const replacement of [["A", "B"], () => "A"]) {
    assert.throws(() => new Multi(names).replace("", replacement), /overlapping: false.*overlapping: true/);
    assert.throws(() => new Multi(names).replacer(replacement), RangeError);
  }
  assert.equal(new Multi(names).replace(text, "*"), "**");
  assert.equal(new Multi(names, { overlapping: false }).replace(text, ["A", "B"]), "A Lion");
  assert.equal(new Multi(names, { overlapping: true }).replace(text, ["A", "B"]), "AB");
});

test("mistakes are refused, and nothing prints a needle", () => {
  const multi = new Multi(["sk-live-1"]);
  const shown = [inspect(multi, { showHidden: true }), JSON.stringify(multi), String(multi)];
  for (const [type, message, call] of [
    [TypeError, /list of needles/, () => new Multi("sk-live-1")],
    [TypeError, /needle 1/, () => new Multi(["sk-live-1", bytes("sk-live-2")])],
    [RangeError, /needle 1/, () => new Multi(["sk-live-1", ""])],
    [RangeError, /needle 0/, () => new Multi(["sk-live\ud800"], { wholeWords: true })],
    [RangeError, /one character/, () => new Multi(["sk-live-1"], { readAs: { ab: "c" } })],
    [TypeError, /options are/, () => new Multi(["sk-live-1"], { ignorecase: true })],
    [TypeError, /options must/, () => find("sk-live-1", "sk", 3)],
    [TypeError, /cannot mix/, () => multi.contains(bytes("sk-live-1"))],
    [TypeError, /cannot mix/, () => multi.replace("", bytes("*"))],
    [TypeError, /replacement of needle 0/, () => multi.replace("sk-live-1", () => {})],
    [RangeError, /one for each/, () => multi.replace("sk-live-1", ["a", "b"])],
    [RangeError, /not a saved set/, () => Multi.load(multi.save().subarray(1))],
  ]) {
    assert.throws(call, (error) => shown.push(error.message) && error instanceof type && message.test(error.message));
  }
  assert.deepEqual(
    shown.filter((text) => text.includes("sk-live")),
    [],
  );
});

test("a callback may throw, search again or dispose of the set", () => {
  const multi = new Multi(["a"]);
  assert.throws(() => multi.replace("aa", () => assert.fail("thrown")), /thrown/);
  assert.equal(
    multi.replace("a-a", ({ start }) => `${start}:${multi.count("a".repeat(200_000))}`),
    "0:200000-2:200000",
  );
  assert.equal(
    multi.replace("a-a", () => multi[Symbol.dispose]() ?? "*"),
    "*-*",
  );
  assert.throws(() => multi.count("a"), /disposed/);
  multi.dispose();
});

test("memory is freed with the object, or at once", async () => {
  const needles = [bytes("ab".repeat(100_000))];
  for (const release of [
    (multi) => multi.dispose(),
    () => (globalThis.gc(), new Promise((done) => setTimeout(done))),
  ]) {
    const before = process.memoryUsage().rss;
    // Each set keeps 3 MB.
    for (let round = 0; round < 100; round++) await release(new Multi(needles));
    assert.ok(process.memoryUsage().rss - before < 100e6);
  }
});

test("a text too large for its memory is an error, and a set still works", () => {
  const [multi, huge] = [new Multi([bytes("b")]), new Uint8Array(2 ** 31 + 1)];
  huge[2 ** 31] = bytes("b")[0];
  assert.throws(() => find(huge, bytes("b")), /too large/);
  assert.throws(() => new Multi([huge]), /too large/);
  assert.deepEqual(multi.find(huge), { start: 2 ** 31, end: 2 ** 31 + 1, index: 0 });
});

test("prefixes", () => {
  const multi = new Multi(["по", "под", "𝄞".repeat(99)], { overlapping: false });
  assert.deepEqual(
    multi.prefixes("𝄞подвиг", 2).map(({ end }) => end),
    [4, 5],
  );
  assert.deepEqual([multi.prefix("а под"), multi.prefix("a" + "𝄞".repeat(200), 1).end], [undefined, 199]);
  assert.equal(new Multi(["cat"], { wholeWords: true }).prefix("concat", 3), undefined);
});
