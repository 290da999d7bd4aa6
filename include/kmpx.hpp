// kmpx for C++17: a thin layer over kmpx.h, which states each call's cost and thread safety.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// A haystack or needle is a pointer to a C string, or any contiguous range of 1-, 2- or 4-byte integers. An array of
// characters must be like a literal: const, and with at most one NUL at its end, which does not count. Both must have
// units of one size, and offsets count units.
// Flags are those of kmpx.h. No match is kmpx::npos. An error code becomes kmpx::error, or std::bad_alloc; without
// exceptions, it prints its message and aborts.
#ifndef KMPX_HPP
#define KMPX_HPP

#include "kmpx/base.hpp"
#include "kmpx/multi.hpp"
#include "kmpx/multi_stream.hpp"
#include "kmpx/pattern.hpp"
#include "kmpx/search.hpp"
#include "kmpx/searcher.hpp"

#endif // KMPX_HPP
