// Part of kmpx.hpp: the lazy ranges over a set's matches.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef KMPX_MULTI_RANGES_HPP
#define KMPX_MULTI_RANGES_HPP

#include "callback.hpp"

// These are outside the namespace, as kmpx_match is, so that the standard algorithms find them.
inline bool operator==(const kmpx_match &a, const kmpx_match &b) noexcept {
    return a.start == b.start && a.end == b.end && a.needle == b.needle;
}
inline bool operator!=(const kmpx_match &a, const kmpx_match &b) noexcept { return !(a == b); }

namespace kmpx {

using match = kmpx_match;

namespace detail {

template <class Object, auto Free> using handle = std::unique_ptr<Object, deleter<Free>>;

template <class Object, auto Free, class New, class... Arguments> auto create(New call, Arguments... arguments) {
    Object *made = nullptr;
    checked(call(arguments..., &made));
    return handle<Object, Free>(made);
}

// What a text is copied and viewed as. Bytes of any type are characters.
template <class Text> using char_or_unit = std::conditional_t<sizeof(unit_of<Text>) == 1, char, unit_of<Text>>;

// The matches in a haystack, or with `Pieces` a splitter's match pieces, a block at a time.
template <bool Pieces> class multi_matches {
public:
    multi_matches(const kmpx_multi *multi, kept_text haystack) : whole_(std::move(haystack)), rest_(whole_) {
        if (Pieces) splitter_ = create<kmpx_splitter, kmpx_splitter_free>(kmpx_splitter_new, multi);
        if (!Pieces) scanner_ = create<kmpx_scanner, kmpx_scanner_free>(kmpx_scanner_new, multi);
    }

    std::optional<match> next() {
        while (at_ == batch_.size() && !is_over_) {
            const text block = rest_.first(block_len_);
            // Blocks grow, so that a caller who takes one match pays for little more.
            if (block_len_ < 8192) block_len_ *= 2;
            batch_.clear();
            at_ = 0;
            rest_ = rest_.from(block.size);
            is_over_ = block.size == 0;
            Pieces ? split(block) : scan(block);
        }
        return at_ < batch_.size() ? std::optional(batch_[at_++]) : std::nullopt;
    }

private:
    void scan(text block) {
        auto keep = [this](const match &found) { batch_.push_back(found); };
        callback<decltype(keep)> call{keep};
        call.completed(is_over_ ? kmpx_scanner_finish(scanner_.get(), call.on_match, &call)
                                : kmpx_scanner_feed(scanner_.get(), block.data, block.size, call.on_match, &call));
    }

    void split(text block) {
        auto keep = [this](std::string_view piece, std::size_t needle) {
            if (needle != npos) batch_.push_back({delivered_, delivered_ + piece.size(), needle});
            delivered_ += piece.size();
        };
        callback<decltype(keep)> call{keep};
        const kmpx_on_piece on_piece = call.template on_piece<char>;
        call.completed(is_over_ ? kmpx_splitter_finish(splitter_.get(), on_piece, &call)
                                : kmpx_splitter_feed(splitter_.get(), block.data, block.size, on_piece, &call));
    }

    handle<kmpx_scanner, kmpx_scanner_free> scanner_;
    handle<kmpx_splitter, kmpx_splitter_free> splitter_;
    kept_text whole_;
    text rest_;
    std::vector<match> batch_;
    std::size_t at_ = 0, delivered_ = 0, block_len_ = 32;
    bool is_over_ = false;
};

struct multi_separators {
    std::optional<std::pair<std::size_t, std::size_t>> next() {
        const auto found = matches.next();
        if (!found) return std::nullopt;
        return std::pair{static_cast<std::size_t>(found->start), static_cast<std::size_t>(found->end)};
    }

    multi_matches<true> matches;
};

} // namespace detail
} // namespace kmpx

#endif // KMPX_MULTI_RANGES_HPP
