// Part of kmpx.hpp: compiled patterns, their matches, and streams.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef KMPX_PATTERN_HPP
#define KMPX_PATTERN_HPP

#include "callback.hpp"

namespace kmpx {
namespace detail {

// Takes the matches of a chunk from a stream, a batch at a time.
class start_batch {
public:
    // Moves to the next match, and drops from `chunk` what the stream consumes. Returns false if there is none.
    bool advance(kmpx_stream &state, const kmpx_pattern *pattern, text &chunk) {
        if (++at_ < found_) return true;
        std::size_t consumed = 0;
        found_ = checked(
            kmpx_stream_feed(&state, pattern, chunk.data, chunk.size, starts_.data(), starts_.size(), &consumed));
        chunk = chunk.from(consumed);
        at_ = 0;
        return found_ > 0;
    }

    std::uint64_t start() const noexcept { return starts_[at_]; }

private:
    std::array<std::uint64_t, 128> starts_{};
    std::size_t at_ = 0, found_ = 0;
};

struct forward_starts {
    std::optional<std::size_t> next() {
        // The empty needle has no stream. It matches everywhere.
        if (len == 0 ? state.position > rest.size : !batch.advance(state, pattern, rest)) return std::nullopt;
        return static_cast<std::size_t>(len == 0 ? state.position++ : batch.start());
    }

    const kmpx_pattern *pattern;
    std::size_t len;
    kept_text rest;
    kmpx_stream state{0, 0};
    start_batch batch{};
};

struct backward_starts {
    std::optional<std::size_t> next() {
        if (last == 0) return std::nullopt;
        if (last == npos) {
            last = checked(kmpx_pattern_rfind(pattern, whole.data, whole.size));
        } else if (len == 0) {
            --last;
        } else if (overlapping && last >= period && repeats()) {
            last -= period;
        } else {
            // The next match is more than half a needle away, which pays for this search.
            last = checked(kmpx_pattern_rfind(pattern, whole.data, overlapping ? last + len - 1 : last));
        }
        if (last != npos) return last;
        last = 0;
        return std::nullopt;
    }

    // Whether the period before the last match is the needle's first. It costs a period, where a search costs a needle.
    bool repeats() const {
        kmpx_stream probe{0, 0};
        const std::size_t found = checked(kmpx_stream_count(&probe, pattern, whole.from(last - period).data, period));
        return found > 0 || probe.matched == period;
    }

    const kmpx_pattern *pattern;
    std::size_t len, period;
    bool overlapping;
    kept_text whole;
    std::size_t last = npos;
};

// Where a search from `offset` on starts, as for std::string::find.
template <class Search> std::size_t find_from(text haystack, std::size_t offset, Search search) {
    const std::size_t start = offset > haystack.size ? npos : search(haystack.from(offset));
    return start == npos ? npos : offset + start;
}

// The part of a haystack in which every match starts at `offset` or before.
inline text up_to(text haystack, std::size_t offset, std::size_t needle_len) noexcept {
    return offset < haystack.size ? haystack.first(offset + needle_len) : haystack;
}

} // namespace detail

// The starts of the matches in a haystack, for one pass. The pattern must outlive it, as must a haystack that is not a
// temporary.
using match_range = detail::lazy_range<detail::forward_starts>;
using reverse_match_range = detail::lazy_range<detail::backward_starts>;

// A compiled needle. It can be moved but not copied; searching with one that has been moved from is an error, as is a
// haystack with units of another size.
class pattern {
public:
    explicit pattern(detail::text needle, std::uint32_t flags = 0) : width_(needle.width), flags_(flags) {
        kmpx_pattern *made = nullptr;
        detail::checked(
            width_ == 1 ? kmpx_pattern_new(needle.data, needle.size, flags, &made)
            : width_ == 2
                ? kmpx_pattern_new16(static_cast<const std::uint16_t *>(needle.data), needle.size, flags, &made)
                : kmpx_pattern_new32(static_cast<const std::uint32_t *>(needle.data), needle.size, flags, &made));
        owned_.reset(made);
    }

    std::size_t size() const { return detail::checked(kmpx_pattern_len(get())); }
    std::size_t period() const { return detail::checked(kmpx_pattern_period(get())); }
    // How many bytes a unit has.
    std::size_t unit_size() const noexcept { return width_; }

    std::size_t find(detail::text haystack) const { return call(kmpx_pattern_find, haystack); }
    std::size_t rfind(detail::text haystack) const { return call(kmpx_pattern_rfind, haystack); }
    std::size_t count(detail::text haystack) const { return call(kmpx_pattern_count, haystack); }
    bool contains(detail::text haystack) const { return find(haystack) != npos; }

    // The first match that starts at `offset` or later, and the last that starts there or earlier.
    std::size_t find_from(detail::text haystack, std::size_t offset) const {
        return detail::find_from(haystack, offset, [this](detail::text rest) { return find(rest); });
    }
    std::size_t rfind_from(detail::text haystack, std::size_t offset) const {
        return rfind(detail::up_to(haystack, offset, size()));
    }

    match_range matches(detail::kept_text haystack) const & {
        haystack.of_width(width_);
        return match_range({get(), size(), std::move(haystack)});
    }
    // From the end. Without overlaps, it takes the last match and goes on before it.
    reverse_match_range rmatches(detail::kept_text haystack) const & {
        haystack.of_width(width_);
        return reverse_match_range({get(), size(), period(), !(flags_ & KMPX_NON_OVERLAPPING), std::move(haystack)});
    }
    // A temporary pattern would be gone before a range-for began.
    match_range matches(detail::kept_text haystack) const && = delete;
    reverse_match_range rmatches(detail::kept_text haystack) const && = delete;

    // For the calls of kmpx.h. The pattern still owns it.
    const kmpx_pattern *get() const noexcept { return owned_.get(); }

private:
    template <class Call> std::size_t call(Call search, detail::text haystack) const {
        return detail::checked(search(get(), haystack.of_width(width_).data, haystack.size));
    }

    std::unique_ptr<kmpx_pattern, detail::deleter<kmpx_pattern_free>> owned_;
    std::size_t width_;
    std::uint32_t flags_;
};

// A search through input that comes in chunks. The pattern, which may be moved meanwhile, must outlive it.
class stream {
    template <class Callback>
    static constexpr bool can_stop = !std::is_void_v<std::invoke_result_t<Callback &, std::uint64_t>>;

public:
    explicit stream(const pattern &needle, kmpx_stream saved = {0, 0}) noexcept
        : pattern_(needle.get()), state_(saved), width_(needle.unit_size()) {}
    explicit stream(const pattern &&, kmpx_stream = {0, 0}) = delete;

    // Calls on_match(std::uint64_t start) for each match that ends in the chunk. That may stop it, by returning false
    // or by throwing. Then the stream stays as it was before the chunk, and feed returns false.
    template <class Callback, std::enable_if_t<can_stop<Callback>, int> = 0>
    [[nodiscard]] bool feed(detail::text chunk, Callback &&on_match) {
        return report(chunk, on_match);
    }
    template <class Callback, std::enable_if_t<!can_stop<Callback>, int> = 0>
    void feed(detail::text chunk, Callback &&on_match) {
        report(chunk, on_match);
    }

    // Returns how many matches end in the chunk.
    std::size_t count(detail::text chunk) {
        return detail::checked(kmpx_stream_count(&state_, pattern_, chunk.of_width(width_).data, chunk.size));
    }

    std::uint64_t position() const noexcept { return state_.position; }
    std::uint64_t matched() const noexcept { return state_.matched; }
    // The 16 bytes to save, and to pass to the constructor later.
    kmpx_stream state() const noexcept { return state_; }

private:
    template <class Callback> bool report(detail::text chunk, Callback &on_match) {
        kmpx_stream next = state_;
        chunk = chunk.of_width(width_);
        for (detail::start_batch batch; batch.advance(next, pattern_, chunk);) {
            if (!detail::goes_on(on_match, batch.start())) return false;
        }
        state_ = next;
        return true;
    }

    const kmpx_pattern *pattern_;
    kmpx_stream state_;
    std::size_t width_;
};

} // namespace kmpx

#endif // KMPX_PATTERN_HPP
