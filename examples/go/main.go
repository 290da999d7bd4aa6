// Calls kmpx through cgo. Run it with: go run main.go
package main

// #cgo pkg-config: kmpx
// #include <kmpx.h>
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

func address(bytes []byte) unsafe.Pointer {
	if len(bytes) == 0 {
		return nil
	}
	return unsafe.Pointer(&bytes[0])
}

func check(result C.ptrdiff_t) error {
	if result < C.KMPX_NOT_FOUND {
		return errors.New(C.GoString(C.kmpx_strerror(result)))
	}
	return nil
}

func Compile(needle []byte, flags uint32) (Pattern, error) {
	var compiled *C.kmpx_pattern
	code := C.kmpx_pattern_new(address(needle), C.size_t(len(needle)), C.uint32_t(flags), &compiled)
	return Pattern{compiled}, check(C.ptrdiff_t(code))
}

func (p Pattern) Close() { C.kmpx_pattern_free(p.compiled) }

// Index returns the start of the first match, or -1.
func (p Pattern) Index(haystack []byte) int {
	return int(C.kmpx_pattern_find(p.compiled, address(haystack), C.size_t(len(haystack))))
}

// Feed returns the start of each match that ends in the chunk.
func (s *Stream) Feed(p Pattern, chunk []byte) (starts []uint64, err error) {
	for len(chunk) > 0 {
		var batch [64]uint64
		var consumed C.size_t
		found := C.kmpx_stream_feed(&s.state, p.compiled, address(chunk), C.size_t(len(chunk)),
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
	fmt.Println("first:", pattern.Index([]byte("xxABABab")))

	var stream Stream
	for _, chunk := range []string{"xxAB", "A", "Bab"} {
		starts, err := stream.Feed(pattern, []byte(chunk))
		if err != nil {
			log.Fatal(err)
		}
		for _, start := range starts {
			fmt.Println("stream:", start)
		}
	}

	if _, err := Compile([]byte("abab"), 1<<20); err != nil {
		fmt.Println("error:", err)
	}
}
