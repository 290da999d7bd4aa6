// Part of kmpx.hpp: the scanner and the splitter of kmpx.h.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// The multi must outlive them. A callback stops the stream by returning false, or by throwing. Then feed returns
// false, up to and including the next finish, which readies the object again. A copy goes on independently from the
// same place. Assigning one stream to another of the same multi allocates nothing.
#ifndef KMPX_MULTI_STREAM_HPP
#define KMPX_MULTI_STREAM_HPP

#include "multi.hpp"

namespace kmpx {
namespace detail {

template <class Object, auto New, auto Copy, auto Reset, auto Free> class multi_stream {
public:
    explicit multi_stream(const multi &needles) : multi_stream(needles.get(), needles.unit_size()) {}
    multi_stream(const multi_stream &other) : multi_stream(other.multi_, other.width_) { *this = other; }
    multi_stream(multi_stream &&) noexcept = default;
    multi_stream &operator=(multi_stream &&) noexcept = default;
    multi_stream &operator=(const multi_stream &other) {
        if (multi_ != other.multi_ || !owned_) return *this = multi_stream(other);
        checked(Copy(owned_.get(), other.owned_.get()));
        return *this;
    }

    // Drops what is held back, and readies it for a new stream.
    void reset() { checked(Reset(owned_.get())); }

protected:
    multi_stream(const kmpx_multi *needles, std::size_t width)
        : owned_(create<Object, Free>(New, needles)), multi_(needles), width_(width) {}

    handle<Object, Free> owned_;
    const kmpx_multi *multi_;
    std::size_t width_;
};

} // namespace detail

// Calls on_match(const kmpx::match &).
class scanner : public detail::multi_stream<kmpx_scanner, kmpx_scanner_new, kmpx_scanner_copy, kmpx_scanner_reset,
                                            kmpx_scanner_free> {
public:
    explicit scanner(const multi &needles) : multi_stream(needles) {}
    explicit scanner(const multi &&) = delete;

    template <class Callback> bool feed(detail::text chunk, Callback &&on_match) {
        detail::callback<Callback> call{on_match};
        return call.completed(
            kmpx_scanner_feed(owned_.get(), chunk.of_width(width_).data, chunk.size, call.on_match, &call));
    }
    template <class Callback> bool finish(Callback &&on_match) {
        detail::callback<Callback> call{on_match};
        return call.completed(kmpx_scanner_finish(owned_.get(), call.on_match, &call));
    }
};

// Calls on_piece(units, std::size_t needle), where the needle is kmpx::npos for plain text. The units are a string view,
// or for integers a view with data(), size(), begin() and end().
template <class Unit>
class basic_splitter : public detail::multi_stream<kmpx_splitter, kmpx_splitter_new, kmpx_splitter_copy,
                                                   kmpx_splitter_reset, kmpx_splitter_free> {
public:
    explicit basic_splitter(const multi &needles) : multi_stream(needles) {
        if (width_ != sizeof(Unit)) detail::fail_on_units();
    }
    explicit basic_splitter(const multi &&) = delete;

    template <class Callback> bool feed(detail::text chunk, Callback &&on_piece) {
        detail::callback<Callback> call{on_piece};
        const void *data = chunk.of_width(width_).data;
        return call.completed(kmpx_splitter_feed(owned_.get(), data, chunk.size, call.template on_piece<Unit>, &call));
    }
    template <class Callback> bool finish(Callback &&on_piece) {
        detail::callback<Callback> call{on_piece};
        return call.completed(kmpx_splitter_finish(owned_.get(), call.template on_piece<Unit>, &call));
    }
};

using splitter = basic_splitter<char>;

} // namespace kmpx

#endif // KMPX_MULTI_STREAM_HPP
