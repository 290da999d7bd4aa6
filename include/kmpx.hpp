// kmpx for C++17: a thin layer over kmpx.h, which states each call's cost and thread safety.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Flags are those of kmpx.h. No match is kmpx::npos. An error code becomes kmpx::error, or std::bad_alloc.
#ifndef KMPX_HPP
#define KMPX_HPP

#include <array>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <new>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "kmpx.h"

namespace kmpx {

inline constexpr std::size_t npos = std::string_view::npos;

class error : public std::runtime_error {
public:
    explicit error(int code) : std::runtime_error(kmpx_strerror(code)), code_(code) {}

    // One of the KMPX_ERROR_ codes.
    int code() const noexcept { return code_; }

private:
    int code_;
};

// Not part of the interface.
namespace detail {

// KMPX_NOT_FOUND converts to npos.
inline std::size_t checked(std::ptrdiff_t result) {
    if (result == KMPX_ERROR_NO_MEMORY) throw std::bad_alloc();
    if (result < KMPX_NOT_FOUND) throw error(static_cast<int>(result));
    return static_cast<std::size_t>(result);
}

// Takes the matches of a chunk from a stream, a batch at a time.
class batch {
public:
    // Moves to the next match, and drops from `chunk` what the stream consumes. Returns false if there is none.
    bool advance(kmpx_stream &state, const kmpx_pattern *pattern, std::string_view &chunk) {
        if (++at_ < found_) return true;
        std::size_t consumed = 0;
        found_ = checked(
            kmpx_stream_feed(&state, pattern, chunk.data(), chunk.size(), starts_.data(), starts_.size(), &consumed));
        chunk.remove_prefix(consumed);
        at_ = 0;
        return found_ > 0;
    }

    std::uint64_t start() const noexcept { return starts_[at_]; }

private:
    std::array<std::uint64_t, 128> starts_;
    std::size_t at_ = 0, found_ = 0;
};

template <class Iterator, class... Containers>
inline constexpr bool iterates = (... || (std::is_same_v<Iterator, typename Containers::iterator> ||
                                          std::is_same_v<Iterator, typename Containers::const_iterator>));

// C++17 cannot ask an iterator this, so the usual ones are listed.
template <class Iterator>
inline constexpr bool is_contiguous =
    std::is_pointer_v<Iterator> || iterates<Iterator, std::string, std::string_view, std::vector<char>,
                                            std::vector<unsigned char>, std::vector<std::byte>>;

} // namespace detail

inline std::size_t find(std::string_view haystack, std::string_view needle, std::uint32_t flags = 0) {
    return detail::checked(kmpx_find(haystack.data(), haystack.size(), needle.data(), needle.size(), flags));
}

inline std::size_t rfind(std::string_view haystack, std::string_view needle, std::uint32_t flags = 0) {
    return detail::checked(kmpx_rfind(haystack.data(), haystack.size(), needle.data(), needle.size(), flags));
}

inline std::size_t count(std::string_view haystack, std::string_view needle, std::uint32_t flags = 0) {
    return detail::checked(kmpx_count(haystack.data(), haystack.size(), needle.data(), needle.size(), flags));
}

inline bool contains(std::string_view haystack, std::string_view needle, std::uint32_t flags = 0) {
    return find(haystack, needle, flags) != npos;
}

// The starts of the matches in a haystack, for one pass. The pattern and the haystack must outlive it.
class match_range {
public:
    class iterator {
    public:
        using iterator_category = std::input_iterator_tag;
        using value_type = std::size_t;
        using difference_type = std::ptrdiff_t;
        using pointer = const std::size_t *;
        using reference = const std::size_t &;

        iterator() = default;
        reference operator*() const noexcept { return start_; }
        iterator &operator++() {
            start_ = range_->next();
            return *this;
        }
        iterator operator++(int) { return std::exchange(*this, iterator(range_)); }
        bool operator==(const iterator &other) const noexcept { return start_ == other.start_; }
        bool operator!=(const iterator &other) const noexcept { return start_ != other.start_; }

    private:
        friend class match_range;
        explicit iterator(match_range *range) : range_(range), start_(range->next()) {}

        match_range *range_ = nullptr;
        std::size_t start_ = npos;
    };

    iterator begin() { return iterator(this); }
    iterator end() noexcept { return {}; }

private:
    friend class pattern;
    match_range(const kmpx_pattern *compiled, std::string_view haystack)
        : pattern_(compiled), rest_(haystack), is_empty_(detail::checked(kmpx_pattern_len(compiled)) == 0) {}

    std::size_t next() {
        // The empty needle has no stream. It matches everywhere.
        if (is_empty_) return state_.position <= rest_.size() ? static_cast<std::size_t>(state_.position++) : npos;
        return batch_.advance(state_, pattern_, rest_) ? static_cast<std::size_t>(batch_.start()) : npos;
    }

    const kmpx_pattern *pattern_;
    std::string_view rest_;
    bool is_empty_;
    kmpx_stream state_{0, 0};
    detail::batch batch_;
};

// A compiled needle. It can be moved but not copied; searching with one that has been moved from throws.
class pattern {
public:
    explicit pattern(std::string_view needle, std::uint32_t flags = 0) {
        kmpx_pattern *compiled = nullptr;
        detail::checked(kmpx_pattern_new(needle.data(), needle.size(), flags, &compiled));
        owned_.reset(compiled);
    }

    std::size_t size() const { return detail::checked(kmpx_pattern_len(get())); }
    std::size_t period() const { return detail::checked(kmpx_pattern_period(get())); }

    std::size_t find(std::string_view haystack) const {
        return detail::checked(kmpx_pattern_find(get(), haystack.data(), haystack.size()));
    }
    std::size_t rfind(std::string_view haystack) const {
        return detail::checked(kmpx_pattern_rfind(get(), haystack.data(), haystack.size()));
    }
    std::size_t count(std::string_view haystack) const {
        return detail::checked(kmpx_pattern_count(get(), haystack.data(), haystack.size()));
    }
    bool contains(std::string_view haystack) const { return find(haystack) != npos; }

    match_range matches(std::string_view haystack) const & { return {get(), haystack}; }
    // A temporary pattern would be gone before a range-for began.
    match_range matches(std::string_view haystack) const && = delete;

    // For the calls of kmpx.h. The pattern still owns it.
    const kmpx_pattern *get() const noexcept { return owned_.get(); }

private:
    struct deleter {
        void operator()(kmpx_pattern *compiled) const noexcept { kmpx_pattern_free(compiled); }
    };
    std::unique_ptr<kmpx_pattern, deleter> owned_;
};

// A search through input that comes in chunks. The pattern, which may be moved meanwhile, must outlive it.
class stream {
public:
    explicit stream(const pattern &needle, kmpx_stream saved = {0, 0}) noexcept
        : pattern_(needle.get()), state_(saved) {}
    explicit stream(const pattern &&, kmpx_stream = {0, 0}) = delete;

    // Calls on_match(std::uint64_t start) for each match that ends in the chunk. If that throws, the stream stays as
    // it was before the chunk.
    template <class Callback> void feed(std::string_view chunk, Callback &&on_match) {
        kmpx_stream next = state_;
        for (detail::batch batch; batch.advance(next, pattern_, chunk);) on_match(batch.start());
        state_ = next;
    }

    // Returns how many matches end in the chunk.
    std::size_t count(std::string_view chunk) {
        return detail::checked(kmpx_stream_count(&state_, pattern_, chunk.data(), chunk.size()));
    }

    std::uint64_t position() const noexcept { return state_.position; }
    std::uint64_t matched() const noexcept { return state_.matched; }
    // The 16 bytes to save, and to pass to the constructor later.
    kmpx_stream state() const noexcept { return state_; }

private:
    const kmpx_pattern *pattern_;
    kmpx_stream state_;
};

// For std::search(first, last, searcher), over any forward iterators of one-byte values. Copies share one pattern.
class searcher {
public:
    explicit searcher(std::string_view needle, std::uint32_t flags = 0)
        : pattern_(std::make_shared<const pattern>(needle, flags)) {}

    template <class Iterator, class = typename std::iterator_traits<Iterator>::iterator_category>
    searcher(Iterator first, Iterator last, std::uint32_t flags = 0) : searcher(take(first, last, npos), flags) {}

    template <class Iterator> std::pair<Iterator, Iterator> operator()(Iterator first, Iterator last) const {
        using distance = typename std::iterator_traits<Iterator>::difference_type;
        static_assert(sizeof(*first) == 1, "kmpx searches bytes");
        std::size_t len = pattern_->size(), start = len == 0 ? 0 : first == last ? npos : find(first, last);
        if (start == npos) return {last, last};
        std::advance(first, static_cast<distance>(start));
        return {first, std::next(first, static_cast<distance>(len))};
    }

private:
    // Copies up to `limit` bytes, and moves `first` past them.
    template <class Iterator> static std::string take(Iterator &first, Iterator last, std::size_t limit) {
        static_assert(sizeof(*first) == 1, "kmpx searches bytes");
        std::string bytes;
        for (; first != last && bytes.size() < limit; ++first) bytes += static_cast<char>(*first);
        return bytes;
    }

    template <class Iterator> std::size_t find(Iterator first, Iterator last) const {
        if constexpr (detail::is_contiguous<Iterator>) {
            return pattern_->find({reinterpret_cast<const char *>(&*first), static_cast<std::size_t>(last - first)});
        } else {
            constexpr std::size_t block = 256;
            std::size_t start = npos;
            for (stream blocks(*pattern_); first != last && start == npos;) {
                blocks.feed(take(first, last, block), [&](std::uint64_t found) {
                    if (start == npos) start = static_cast<std::size_t>(found);
                });
            }
            return start;
        }
    }

    std::shared_ptr<const pattern> pattern_;
};

} // namespace kmpx

#endif // KMPX_HPP
