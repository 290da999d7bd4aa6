# frozen_string_literal: true

# Calls kmpx through Fiddle. Run it with: ruby example.rb
require 'fiddle/import'

module Kmpx
  extend Fiddle::Importer
  dlload 'libkmpx.so.0'
  extern 'char *kmpx_strerror(ptrdiff_t)'
  extern 'int kmpx_pattern_new(void *, size_t, unsigned int, void **)'
  extern 'void kmpx_pattern_free(void *)'
  extern 'ptrdiff_t kmpx_pattern_find(void *, void *, size_t)'
  extern 'ptrdiff_t kmpx_stream_feed(void *, void *, void *, size_t, void *, size_t, size_t *)'
  extern 'int kmpx_multi_new(void *, size_t, unsigned int, void **)'
  extern 'void kmpx_multi_free(void *)'
  extern 'ptrdiff_t kmpx_multi_contains_rows(void *, void *, size_t, void *, size_t, void *)'

  IGNORE_CASE = 1
  WHOLE_WORDS = 8

  class Error < StandardError; end

  def self.checked(result)
    raise Error, kmpx_strerror(result).to_s if result < -1

    result
  end

  # A compiled needle, which the garbage collector frees.
  class Pattern
    BATCH = 64

    def initialize(needle, flags = 0)
      out = [0].pack('J')
      Kmpx.checked(Kmpx.kmpx_pattern_new(needle, needle.bytesize, flags, out))
      @compiled = Fiddle::Pointer.new(out.unpack1('J'), 0, Kmpx['kmpx_pattern_free'].to_i)
    end

    # The byte offset of the first match, or nil.
    def index(haystack)
      start = Kmpx.checked(Kmpx.kmpx_pattern_find(@compiled, haystack, haystack.bytesize))
      start unless start.negative?
    end

    # Yields the start of each match in a series of chunks.
    def each_match(chunks, &block)
      stream = [0, 0].pack('Q2')
      starts = ([0] * BATCH).pack('Q*')
      consumed = [0].pack('J')
      chunks.each do |chunk|
        until chunk.empty?
          found = Kmpx.checked(Kmpx.kmpx_stream_feed(stream, @compiled, chunk, chunk.bytesize, starts, BATCH, consumed))
          starts.unpack("Q#{found}").each(&block)
          chunk = chunk.byteslice(consumed.unpack1('J')..)
        end
      end
    end
  end

  # A compiled set of needles, which the garbage collector frees.
  class Multi
    def initialize(needles, flags = 0)
      out = [0].pack('J')
      # A kmpx_bytes is an address and a length. The packed string keeps those that it points to alive.
      list = needles.flat_map { |needle| [needle, needle.bytesize] }.pack('PJ' * needles.size)
      Kmpx.checked(Kmpx.kmpx_multi_new(list, needles.size, flags, out))
      @compiled = Fiddle::Pointer.new(out.unpack1('J'), 0, Kmpx['kmpx_multi_free'].to_i)
    end

    # The rows that hold a match, in one call.
    def filter(rows)
      data = rows.map(&:b).join
      offsets = rows.each_with_object([0]) { |row, ends| ends << ends.last + row.bytesize }.pack('q*')
      found = "\0".b * rows.size
      Kmpx.checked(Kmpx.kmpx_multi_contains_rows(@compiled, data, data.bytesize, offsets, rows.size, found))
      rows.select.with_index { |_, row| found.getbyte(row) == 1 }
    end
  end
end

pattern = Kmpx::Pattern.new('abab', Kmpx::IGNORE_CASE)
puts "first: #{pattern.index('xxABABab')}"
pattern.each_match(%w[xxAB A Bab]) { |start| puts "stream: #{start}" }

begin
  Kmpx::Pattern.new('abab', 1 << 20)
rescue Kmpx::Error => e
  puts "error: #{e.message}"
end

multi = Kmpx::Multi.new(%w[café tea], Kmpx::WHOLE_WORDS)
multi.filter(['crème au café', 'steam', '', 'tea']).each { |row| puts "row: #{row.bytesize} bytes" }
