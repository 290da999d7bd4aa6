// Calls kmpx through JNA, on a 64-bit JVM. Run it with: java -cp /usr/share/java/jna.jar Example.java
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Library;
import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.LongByReference;
import com.sun.jna.ptr.PointerByReference;
import java.io.ByteArrayOutputStream;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;

public class Example {
    public interface Kmpx extends Library {
        Kmpx LIBRARY = Native.load("libkmpx.so.0", Kmpx.class);
        int IGNORE_CASE = 1, WHOLE_WORDS = 8;

        String kmpx_strerror(long code);
        long kmpx_find16(short[] haystack, long len, short[] needle, long needleLen, int flags);
        int kmpx_pattern_new(byte[] needle, long len, int flags, PointerByReference out);
        void kmpx_pattern_free(Pointer pattern);
        long kmpx_pattern_find(Pointer pattern, byte[] haystack, long len);
        long kmpx_stream_feed(long[] stream, Pointer pattern, ByteBuffer chunk, long len, long[] starts, long capacity,
                              LongByReference consumed);
        int kmpx_multi_new(long[] needles, long count, int flags, PointerByReference out);
        void kmpx_multi_free(Pointer multi);
        long kmpx_multi_contains_rows(Pointer multi, byte[] data, long len, long[] offsets, long rows, byte[] found);
    }

    /** Like text.indexOf(needle). JNA would widen a char[] to wchar_t, so the UTF-16 goes as short[]. */
    static long indexOf(String text, String needle) {
        return checked(Kmpx.LIBRARY.kmpx_find16(units(text), text.length(), units(needle), needle.length(), 0));
    }

    private static short[] units(String text) {
        var units = new short[text.length()];
        for (int i = 0; i < units.length; i++) units[i] = (short) text.charAt(i);
        return units;
    }

    private static long checked(long result) {
        if (result < -1) throw new IllegalArgumentException(Kmpx.LIBRARY.kmpx_strerror(result));
        return result;
    }

    static final class Pattern implements AutoCloseable {
        private static final ThreadLocal<ByteBuffer> STAGING =
            ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(1 << 16));
        private final PointerByReference compiled = new PointerByReference();

        Pattern(byte[] needle, int flags) {
            checked(Kmpx.LIBRARY.kmpx_pattern_new(needle, needle.length, flags, compiled));
        }

        /** Returns the start of the first match, or -1. */
        long find(byte[] haystack) {
            return checked(Kmpx.LIBRARY.kmpx_pattern_find(compiled.getValue(), haystack, haystack.length));
        }

        /** Reports each match that ends in the chunk. A stream is two longs, which start at zero. The
         *  callback must not feed another stream. */
        void feed(long[] stream, ByteBuffer chunk, LongConsumer onMatch) {
            // JNA copies all of a heap buffer's array for each call, and refuses a read-only one. So such a chunk goes
            // through a direct buffer, a part at a time.
            while (!chunk.isDirect() && chunk.hasRemaining()) {
                var part = STAGING.get().clear();
                int len = Math.min(chunk.remaining(), part.capacity());
                part.put(chunk.slice().limit(len)).flip();
                feed(stream, part, onMatch);
                chunk.position(chunk.position() + len);
            }
            var starts = new long[1024];
            var consumed = new LongByReference();
            while (chunk.hasRemaining()) {
                long found = checked(Kmpx.LIBRARY.kmpx_stream_feed(
                    stream, compiled.getValue(), chunk, chunk.remaining(), starts, starts.length, consumed));
                Arrays.stream(starts, 0, (int) found).forEach(onMatch);
                chunk.position(chunk.position() + (int) consumed.getValue());
            }
        }

        @Override
        public void close() {
            Kmpx.LIBRARY.kmpx_pattern_free(compiled.getValue());
            compiled.setValue(null);
        }
    }

    /** Rows as UTF-8, joined, with the offset of each and of the end. */
    record Column(byte[] data, long[] offsets) {
        static Column of(List<String> rows) {
            var data = new ByteArrayOutputStream();
            var offsets = new long[rows.size() + 1];
            int count = 0;
            for (String row : rows) {
                data.writeBytes(row.getBytes(UTF_8));
                offsets[++count] = data.size();
            }
            return new Column(data.toByteArray(), offsets);
        }
    }

    static final class Multi implements AutoCloseable {
        private final PointerByReference compiled = new PointerByReference();

        Multi(List<String> needles, int flags) {
            var column = Column.of(needles);
            var memory = new Memory(column.data.length + 1);
            memory.write(0, column.data, 0, column.data.length);
            // A kmpx_bytes is an address and a length.
            var pairs = new long[2 * needles.size()];
            for (int i = 0; i < needles.size(); i++) {
                pairs[2 * i] = Pointer.nativeValue(memory) + column.offsets[i];
                pairs[2 * i + 1] = column.offsets[i + 1] - column.offsets[i];
            }
            checked(Kmpx.LIBRARY.kmpx_multi_new(pairs, needles.size(), flags, compiled));
            Reference.reachabilityFence(memory);
        }

        /** Returns the rows that hold a match, in one call. */
        List<String> filter(List<String> rows) {
            var column = Column.of(rows);
            var found = new byte[rows.size()];
            checked(Kmpx.LIBRARY.kmpx_multi_contains_rows(
                compiled.getValue(), column.data, column.data.length, column.offsets, found.length, found));
            return IntStream.range(0, found.length).filter(row -> found[row] == 1).mapToObj(rows::get).toList();
        }

        @Override
        public void close() {
            Kmpx.LIBRARY.kmpx_multi_free(compiled.getValue());
            compiled.setValue(null);
        }
    }

    public static void main(String[] arguments) {
        try (var pattern = new Pattern("abab".getBytes(UTF_8), Kmpx.IGNORE_CASE)) {
            System.out.println("first: " + pattern.find("xxABABab".getBytes(UTF_8)));

            var stream = new long[2];
            for (String chunk : new String[] {"xxAB", "A", "Bab"}) {
                pattern.feed(stream, UTF_8.encode(chunk), start -> System.out.println("stream: " + start));
            }
        }

        try {
            new Pattern("abab".getBytes(UTF_8), 1 << 20).close();
        } catch (IllegalArgumentException error) {
            System.out.println("error: " + error.getMessage());
        }

        try (var multi = new Multi(List.of("caf\u00e9", "tea"), Kmpx.WHOLE_WORDS)) {
            for (String row : multi.filter(List.of("cr\u00e8me au caf\u00e9", "steam", "", "tea"))) {
                System.out.println("row: " + row.getBytes(UTF_8).length + " bytes");
            }
        }

        System.out.println("text: " + indexOf("\u4e2d\ud83d\ude00\u6587", "\u6587"));
    }
}
