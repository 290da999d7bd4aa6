// Calls kmpx through JNA, on a 64-bit JVM. Run it with: java -cp /usr/share/java/jna.jar Example.java
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.LongByReference;
import com.sun.jna.ptr.PointerByReference;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.LongConsumer;

public class Example {
    public interface Kmpx extends Library {
        Kmpx LIBRARY = Native.load("libkmpx.so.0", Kmpx.class);
        int IGNORE_CASE = 1;

        String kmpx_strerror(long code);
        long kmpx_find16(short[] haystack, long len, short[] needle, long needleLen, int flags);
        int kmpx_pattern_new(byte[] needle, long len, int flags, PointerByReference out);
        void kmpx_pattern_free(Pointer pattern);
        long kmpx_pattern_find(Pointer pattern, byte[] haystack, long len);
        long kmpx_stream_feed(long[] stream, Pointer pattern, ByteBuffer chunk, long len, long[] starts, long capacity,
                              LongByReference consumed);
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

        System.out.println("text: " + indexOf("\u4e2d\ud83d\ude00\u6587", "\u6587"));
    }
}
