// Calls kmpx through cgo. Run it with: go run main.go
package main

// #cgo pkg-config: kmpx
// #include <kmpx.h>
// #include <stdlib.h>
//
// static int pattern_new(const char *needle, size_t len, uint32_t flags, kmpx_pattern **out) {
//     return kmpx_pattern_new(needle, len, flags, out);
// }
// static ptrdiff_t pattern_find(const kmpx_pattern *pattern, const char *haystack, size_t len) {
//     return kmpx_pattern_find(pattern, haystack, len);
// }
// static ptrdiff_t stream_feed(kmpx_stream *stream, const kmpx_pattern *pattern, const char *chunk, size_t len,
//                              uint64_t *starts, size_t capacity, size_t *consumed) {
//     return kmpx_stream_feed(stream, pattern, chunk, len, starts, capacity, consumed);
// }
// static int multi_new(const char *data, const int64_t *offsets, size_t count, uint32_t flags, kmpx_multi **out) {
//     kmpx_bytes *needles = calloc(count + 1, sizeof *needles);
//     if (!needles) return KMPX_ERROR_NO_MEMORY;
//     for (size_t i = 0; i < count; i++) needles[i] = (kmpx_bytes){data + offsets[i], offsets[i + 1] - offsets[i]};
//     int result = kmpx_multi_new(needles, count, flags, out);
//     free(needles);
//     return result;
// }
import "C"

import (
	"errors"
	"fmt"
	"log"
	"unsafe"
)

type Pattern struct{ compiled *C.kmpx_pattern }

// Stream is one search through chunks. Its zero value is ready to use.
type Stream struct{ state C.kmpx_stream }

// address keeps its type, because cgo checks the whole allocation behind an unsafe.Pointer, and panics if that holds a
// Go pointer. The wrappers above take typed pointers for the same reason.
func address(bytes []byte) *C.char {
	if len(bytes) == 0 {
		return nil
	}
	return (*C.char)(unsafe.Pointer(&bytes[0]))
}

func check(result C.ptrdiff_t) error {
	if result < C.KMPX_NOT_FOUND {
		return errors.New(C.GoString(C.kmpx_strerror(result)))
	}
	return nil
}

func Compile(needle []byte, flags uint32) (Pattern, error) {
	var compiled *C.kmpx_pattern
	code := C.pattern_new(address(needle), C.size_t(len(needle)), C.uint32_t(flags), &compiled)
	return Pattern{compiled}, check(C.ptrdiff_t(code))
}

func (p Pattern) Close() { C.kmpx_pattern_free(p.compiled) }

// Index returns the start of the first match, or -1.
func (p Pattern) Index(haystack []byte) int {
	return int(C.pattern_find(p.compiled, address(haystack), C.size_t(len(haystack))))
}

// Feed returns the start of each match that ends in the chunk.
func (s *Stream) Feed(p Pattern, chunk []byte) (starts []uint64, err error) {
	for len(chunk) > 0 {
		var batch [64]uint64
		var consumed C.size_t
		found := C.stream_feed(&s.state, p.compiled, address(chunk), C.size_t(len(chunk)),
			(*C.uint64_t)(&batch[0]), C.size_t(len(batch)), &consumed)
		if err := check(found); err != nil {
			return starts, err
		}
		starts, chunk = append(starts, batch[:found]...), chunk[consumed:]
	}
	return starts, nil
}

type Set struct{ compiled *C.kmpx_multi }

// column joins rows, and gives the offset of each and of the end. C may not be handed a slice of Go pointers.
func column(rows []string) (data []byte, offsets []C.int64_t) {
	offsets = append(offsets, 0)
	for _, row := range rows {
		data = append(data, row...)
		offsets = append(offsets, C.int64_t(len(data)))
	}
	return data, offsets
}

func CompileSet(needles []string, flags uint32) (Set, error) {
	var compiled *C.kmpx_multi
	data, offsets := column(needles)
	code := C.multi_new(address(data), &offsets[0], C.size_t(len(needles)), C.uint32_t(flags), &compiled)
	return Set{compiled}, check(C.ptrdiff_t(code))
}

func (s Set) Close() { C.kmpx_multi_free(s.compiled) }

// Filter returns the rows that hold a match. It makes one call, because each through cgo costs more than a short search.
func (s Set) Filter(rows []string) (kept []string, err error) {
	data, offsets := column(rows)
	found := make([]C.uint8_t, len(rows)+1)
	err = check(C.kmpx_multi_contains_rows(s.compiled, unsafe.Pointer(address(data)), C.size_t(len(data)), &offsets[0],
		C.size_t(len(rows)), &found[0]))
	for index, row := range rows {
		if found[index] == 1 {
			kept = append(kept, row)
		}
	}
	return kept, err
}

func main() {
	pattern, err := Compile([]byte("abab"), C.KMPX_IGNORE_CASE)
	if err != nil {
		log.Fatal(err)
	}
	defer pattern.Close()

	// Any slice will do, even one of an array that lies beside a pointer.
	connection := &struct {
		log    *log.Logger
		buffer [64]byte
		stream Stream
	}{log: log.Default()}
	receive := func(text string) []byte { return connection.buffer[:copy(connection.buffer[:], text)] }
	fmt.Println("first:", pattern.Index(receive("xxABABab")))

	for _, chunk := range []string{"xxAB", "A", "Bab"} {
		starts, err := connection.stream.Feed(pattern, receive(chunk))
		if err != nil {
			log.Fatal(err)
		}
		for _, start := range starts {
			fmt.Println("stream:", start)
		}
	}

	if _, err := Compile(receive("abab"), 1<<20); err != nil {
		fmt.Println("error:", err)
	}

	set, err := CompileSet([]string{"café", "tea"}, C.KMPX_WHOLE_WORDS)
	if err != nil {
		log.Fatal(err)
	}
	defer set.Close()
	rows, err := set.Filter([]string{"crème au café", "steam", "", "tea"})
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range rows {
		fmt.Println("row:", len(row), "bytes")
	}
}
