// Calls kmpx through cgo. Run it with: go run main.go
package main

// #cgo pkg-config: kmpx
// #include <kmpx.h>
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
}
