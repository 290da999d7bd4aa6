// Part of kmpx.hpp: many needles, in buffers and in streams.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef KMPX_MULTI_HPP
#define KMPX_MULTI_HPP

#include <atomic>
#include <exception>
#include <initializer_list>

#include "base.hpp"

namespace kmpx {

using match = kmpx_match;

namespace detail {

// Runs a lambda for a callback of kmpx.h. An exception waits here, because it must not unwind through C.
template <class Lambda> struct callback {
    template <class... Arguments> static int run(void *user, Arguments... arguments) noexcept {
        callback &self = *static_cast<callback *>(user);
#ifdef KMPX_DETAIL_EXCEPTIONS
        try {
            return self.stops(arguments...);
        } catch (...) {
            self.thrown = std::current_exception();
            return 1;
        }
#else
        return self.stops(arguments...);
#endif
    }

    template <class... Arguments> bool stops(Arguments... arguments) {
        using result = std::decay_t<decltype(lambda(arguments...))>;
        if constexpr (std::is_same_v<result, bool>) {
            return !lambda(arguments...);
        } else if constexpr (std::is_integral_v<result> || std::is_enum_v<result>) {
            return lambda(arguments...) != result();
        } else {
            lambda(arguments...);
            return false;
        }
    }

    static int on_match(void *user, const kmpx_match *found) noexcept { return run(user, *found); }
    static int on_piece(void *user, const void *bytes, std::size_t len, std::ptrdiff_t needle) noexcept {
        return run(user, std::string_view(static_cast<const char *>(bytes), len), static_cast<std::size_t>(needle));
    }

    // Whether the call that gave this result went to its end.
    bool completed(int result) const {
        if (thrown) std::rethrow_exception(thrown);
        return checked(result) == KMPX_OK;
    }

    Lambda &lambda;
    std::exception_ptr thrown{};
};

// A list of needles or replacements.
struct byte_list {
    byte_list(std::initializer_list<text> items) { add(items); }
    template <class Range, class = unit_of<decltype(*std::begin(std::declval<const Range &>()))>>
    byte_list(const Range &items) {
        static_assert(std::is_reference_v<decltype(*std::begin(items))> ||
                          std::is_trivially_copyable_v<std::decay_t<decltype(*std::begin(items))>>,
                      "the range's items would be gone before they were read");
        add(items);
    }

    template <class Range> void add(const Range &items) {
        for (const text item : items) list.push_back({item.of_width(1).data, item.size});
    }

    std::vector<kmpx_bytes> list;
};

using multi_handle = std::unique_ptr<kmpx_multi, deleter<kmpx_multi_free>>;

inline multi_handle compile(const byte_list &needles, std::uint32_t flags) {
    kmpx_multi *made = nullptr;
    checked(kmpx_multi_new(needles.list.data(), needles.list.size(), flags, &made));
    return multi_handle(made);
}

template <class Object, auto Free, class New> auto create(New call, const kmpx_multi *multi) {
    Object *made = nullptr;
    checked(call(multi, &made));
    return std::unique_ptr<Object, deleter<Free>>(made);
}

// The matches in a haystack, a block at a time.
class multi_matches {
public:
    multi_matches(const kmpx_multi *multi, kept_text haystack)
        : scanner_(create<kmpx_scanner, kmpx_scanner_free>(kmpx_scanner_new, multi)), whole_(std::move(haystack)),
          rest_(whole_.of_width(1)) {}

    std::optional<match> next() {
        auto keep = [this](const match &found) { batch_.push_back(found); };
        while (at_ == batch_.size() && scanner_) {
            callback<decltype(keep)> call{keep};
            const text block = rest_.first(8192);
            batch_.clear();
            at_ = 0;
            rest_ = rest_.from(block.size);
            call.completed(block.size > 0
                               ? kmpx_scanner_feed(scanner_.get(), block.data, block.size, call.on_match, &call)
                               : kmpx_scanner_finish(scanner_.get(), call.on_match, &call));
            if (block.size == 0) scanner_.reset();
        }
        return at_ < batch_.size() ? std::optional(batch_[at_++]) : std::nullopt;
    }

private:
    std::unique_ptr<kmpx_scanner, deleter<kmpx_scanner_free>> scanner_;
    kept_text whole_;
    text rest_;
    std::vector<match> batch_;
    std::size_t at_ = 0;
};

struct multi_separators {
    std::optional<std::pair<std::size_t, std::size_t>> next() {
        const auto found = matches.next();
        if (!found) return std::nullopt;
        return std::pair{static_cast<std::size_t>(found->start), static_cast<std::size_t>(found->end)};
    }

    multi_matches matches;
};

// The same needles without overlaps, compiled when they are first needed.
struct leftmost_twin {
    ~leftmost_twin() { kmpx_multi_free(compiled.load()); }

    const kmpx_multi *get() {
        if (!compiled.load()) {
            multi_handle made = compile(needles, flags | KMPX_NON_OVERLAPPING);
            kmpx_multi *none = nullptr;
            if (compiled.compare_exchange_strong(none, made.get())) static_cast<void>(made.release());
        }
        return compiled.load();
    }

    std::vector<std::string> needles;
    std::uint32_t flags = 0;
    std::atomic<kmpx_multi *> compiled{nullptr};
};

} // namespace detail

// A compiled set of needles of bytes. It can be moved but not copied, and threads may share it. With
// KMPX_IGNORE_CASE_UTF8 it ignores Unicode case.
class multi {
public:
    explicit multi(const detail::byte_list &needles, std::uint32_t flags = 0)
        : owned_(detail::compile(needles, flags)) {
        if (flags & KMPX_NON_OVERLAPPING) return;
        twin_ = std::make_unique<detail::leftmost_twin>();
        twin_->flags = flags;
        for (const kmpx_bytes &needle : needles.list)
            twin_->needles.emplace_back(static_cast<const char *>(needle.data), needle.len);
    }
    explicit multi(std::initializer_list<detail::text> needles, std::uint32_t flags = 0)
        : multi(detail::byte_list(needles), flags) {}

    // The leftmost match, and of those the longest.
    std::optional<match> find(detail::text haystack) const {
        match found{};
        const std::size_t start =
            detail::checked(kmpx_multi_find(get(), haystack.of_width(1).data, haystack.size, &found));
        return start == npos ? std::nullopt : std::optional(found);
    }
    bool contains(detail::text haystack) const { return find(haystack).has_value(); }
    std::size_t count(detail::text haystack) const {
        return detail::checked(kmpx_multi_count(get(), haystack.of_width(1).data, haystack.size));
    }

    // A copy with each match replaced, by one replacement or by one for each needle. Matches never overlap here.
    std::string replace(detail::text haystack, detail::text replacement) const {
        return replace(haystack, {replacement});
    }
    std::string replace(detail::text haystack, std::initializer_list<detail::text> replacements) const {
        return replace(haystack, detail::byte_list(replacements));
    }
    std::string replace(detail::text haystack, const detail::byte_list &replacements) const {
        std::string replaced;
        // The first try has room for most results.
        std::size_t len = haystack.of_width(1).size + haystack.size / 8;
        do {
            replaced.resize(len);
            len = detail::checked(kmpx_multi_replace(leftmost(), haystack.data, haystack.size, replacements.list.data(),
                                                     replacements.list.size(), replaced.data(), replaced.size()));
        } while (len > replaced.size());
        replaced.resize(len);
        return replaced;
    }

    // Lazy ranges: of the matches, and of views of the pieces between matches that do not overlap. The multi must
    // outlive them, as must a haystack that is not a temporary.
    auto matches(detail::kept_text haystack) const & {
        return detail::lazy_range<detail::multi_matches>({get(), std::move(haystack)});
    }
    auto split(const detail::kept_text &haystack) const & {
        using pieces = detail::pieces<char, detail::multi_separators>;
        return detail::lazy_range<pieces>(pieces{haystack, {{leftmost(), haystack}}});
    }
    void matches(detail::kept_text haystack) const && = delete;
    void split(const detail::kept_text &haystack) const && = delete;

    // For the calls of kmpx.h. The multi still owns it.
    const kmpx_multi *get() const noexcept { return owned_.get(); }

private:
    const kmpx_multi *leftmost() const { return twin_ ? twin_->get() : get(); }

    detail::multi_handle owned_;
    std::unique_ptr<detail::leftmost_twin> twin_;
};

// The scanner and the splitter of kmpx.h. The multi must outlive them. A callback stops the stream by returning false,
// or by throwing. Then feed returns false, up to and including the next finish, which readies the object again.

// Calls on_match(const kmpx::match &).
class scanner {
public:
    explicit scanner(const multi &needles)
        : owned_(detail::create<kmpx_scanner, kmpx_scanner_free>(kmpx_scanner_new, needles.get())) {}
    explicit scanner(const multi &&) = delete;

    template <class Callback> bool feed(detail::text chunk, Callback &&on_match) {
        detail::callback<Callback> call{on_match};
        return call.completed(
            kmpx_scanner_feed(owned_.get(), chunk.of_width(1).data, chunk.size, call.on_match, &call));
    }
    template <class Callback> bool finish(Callback &&on_match) {
        detail::callback<Callback> call{on_match};
        return call.completed(kmpx_scanner_finish(owned_.get(), call.on_match, &call));
    }

private:
    std::unique_ptr<kmpx_scanner, detail::deleter<kmpx_scanner_free>> owned_;
};

// Calls on_piece(std::string_view bytes, std::size_t needle), where the needle is kmpx::npos for plain text.
class splitter {
public:
    explicit splitter(const multi &needles)
        : owned_(detail::create<kmpx_splitter, kmpx_splitter_free>(kmpx_splitter_new, needles.get())) {}
    explicit splitter(const multi &&) = delete;

    template <class Callback> bool feed(detail::text chunk, Callback &&on_piece) {
        detail::callback<Callback> call{on_piece};
        return call.completed(
            kmpx_splitter_feed(owned_.get(), chunk.of_width(1).data, chunk.size, call.on_piece, &call));
    }
    template <class Callback> bool finish(Callback &&on_piece) {
        detail::callback<Callback> call{on_piece};
        return call.completed(kmpx_splitter_finish(owned_.get(), call.on_piece, &call));
    }

private:
    std::unique_ptr<kmpx_splitter, detail::deleter<kmpx_splitter_free>> owned_;
};

} // namespace kmpx

#endif // KMPX_MULTI_HPP
