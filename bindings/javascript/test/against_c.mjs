// Holds the package against the C library's answers, which system_tests/test_javascript.py has put in cases.json.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Multi } from "kmpx";

test("it gives the answers and the saved bytes of C", async () => {
  const cases = JSON.parse(readFileSync("cases.json", "utf8"));
  assert.ok(cases.some(({ matches }) => matches.length > 1000));
  for (const { needles, options, text, matches, byteMatches, first, masked, saved } of cases) {
    const multi = new Multi(needles, options);
    assert.equal(createHash("sha256").update(multi.save()).digest("hex"), saved);
    assert.deepEqual([multi.findAll(text), multi.find(text) ?? null], [matches, first]);
    assert.deepEqual(
      [multi.count(text), multi.contains(text), multi.replace(text, "*")],
      [matches.length, !!first, masked],
    );
    assert.deepEqual(Multi.load(multi.save()).findAll(Buffer.from(text)), byteMatches);
    let streamed = "";
    for await (const chunk of ReadableStream.from(text.match(/[^]{1,37}/g) ?? []).pipeThrough(multi.replacer("*")))
      streamed += chunk;
    assert.equal(streamed, masked);
  }
});
