// Part of kmpx.hpp: sets of needles.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef KMPX_MULTI_HPP
#define KMPX_MULTI_HPP

#include "callback.hpp"
#include "text_list.hpp"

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
            const text block = rest_.first(8192);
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
    std::size_t at_ = 0, delivered_ = 0;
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

// A compiled set of needles, whose units have 1, 2 or 4 bytes. Haystacks must have units of the same size. It can be
// moved but not copied, and threads may share it. Its flags are those of kmpx_multi_new, such as KMPX_WHOLE_WORDS.
class multi {
public:
    explicit multi(const detail::text_list &needles, std::uint32_t flags = 0)
        : multi(detail::create<kmpx_multi, kmpx_multi_free>(needles.width == 4   ? kmpx_multi_new32
                                                            : needles.width == 2 ? kmpx_multi_new16
                                                                                 : kmpx_multi_new,
                                                            needles.list.data(), needles.list.size(), flags),
                nullptr) {}
    explicit multi(std::initializer_list<detail::listed_text> needles, std::uint32_t flags = 0)
        : multi(detail::text_list(needles), flags) {}

    // Opens what `save` gave, and searches it in place. It keeps a temporary, such as a moved string. Any other bytes
    // must outlive the multi and stay unchanged.
    static multi load(detail::kept_text saved) {
        auto made = detail::create<kmpx_multi, kmpx_multi_free>(kmpx_multi_load, saved.of_width(1).data, saved.size);
        return multi(std::move(made), std::move(saved.owner));
    }
    std::string save() const {
        std::string saved(detail::checked(kmpx_multi_save(get(), nullptr, 0)), '\0');
        detail::checked(kmpx_multi_save(get(), saved.data(), saved.size()));
        return saved;
    }

    kmpx_multi_info describe() const {
        kmpx_multi_info info{};
        detail::checked(kmpx_multi_describe(get(), &info));
        return info;
    }
    // How many bytes a unit has.
    std::size_t unit_size() const noexcept { return width_; }
    // The next needle that is equal to this one, or npos.
    std::size_t next_equal(std::size_t needle) const { return detail::checked(kmpx_multi_next_equal(get(), needle)); }

    // The leftmost match, and of those the longest.
    std::optional<match> find(detail::text haystack) const {
        match found{};
        return call(kmpx_multi_find, haystack, &found) == npos ? std::nullopt : std::optional(found);
    }
    bool contains(detail::text haystack) const { return call(kmpx_multi_contains, haystack) == 1; }
    std::size_t count(detail::text haystack) const { return call(kmpx_multi_count, haystack); }

    // Calls on_match(const kmpx::match &) for each match, as a scanner does. Returns false if that has stopped it.
    template <class Callback> bool scan(detail::text haystack, Callback &&on_match) const {
        detail::callback<Callback> back{on_match};
        const void *data = haystack.of_width(width_).data;
        return back.completed(kmpx_multi_scan(get(), data, haystack.size, back.on_match, &back));
    }

    // 1 for each row that holds a match, and otherwise 0. Row i runs from data[offsets[i]] up to data[offsets[i + 1]],
    // and the offsets are a contiguous range of std::int64_t.
    template <class Offsets = std::vector<std::int64_t>>
    std::vector<std::uint8_t> contains_rows(detail::text data, const Offsets &offsets) const {
        std::vector<std::uint8_t> found(std::empty(offsets) ? 0 : std::size(offsets) - 1);
        if (!std::empty(offsets)) call(kmpx_multi_contains_rows, data, std::data(offsets), found.size(), found.data());
        return found;
    }

    // A copy in which each match piece of a splitter is replaced, by one replacement or by one for each needle. So by
    // default no unit of any match is left. With one for each needle, build the multi with KMPX_NON_OVERLAPPING, or two
    // matches that overlap give two replacements in a row. The copy is a string, or for wide integers a vector.
    template <class Text = std::string_view> auto replace(Text &&haystack, detail::text replacement) const {
        const kmpx_bytes only{replacement.of_width(width_).data, replacement.size};
        return replaced<detail::char_or_unit<Text &>>(haystack, &only, 1);
    }
    template <class Text = std::string_view>
    auto replace(Text &&haystack, std::initializer_list<detail::listed_text> replacements) const {
        return replaced<detail::char_or_unit<Text &>>(haystack, replacements);
    }
    template <class Text = std::string_view>
    auto replace(Text &&haystack, const detail::text_list &replacements) const {
        return replaced<detail::char_or_unit<Text &>>(haystack, replacements);
    }

    // Lazy ranges: of the matches, and of views of the text between the pieces that `replace` would replace. The multi
    // must outlive them, as must a haystack that is not a temporary.
    auto matches(detail::kept_text haystack) const & {
        haystack.of_width(width_);
        return detail::lazy_range<detail::multi_matches<false>>({get(), std::move(haystack)});
    }
    template <class Text = std::string_view> auto split(Text &&haystack) const & {
        using pieces = detail::pieces<detail::char_or_unit<Text>, detail::multi_separators>;
        const detail::kept_text whole(std::forward<Text>(haystack));
        whole.of_width(width_);
        return detail::lazy_range<pieces>(pieces{whole, {{get(), whole}}});
    }
    void matches(detail::kept_text haystack) const && = delete;
    template <class Text = std::string_view> void split(Text &&haystack) const && = delete;

    // For the calls of kmpx.h. The multi still owns it.
    const kmpx_multi *get() const noexcept { return owned_.get(); }

private:
    multi(detail::handle<kmpx_multi, kmpx_multi_free> made, std::shared_ptr<const void> saved)
        : saved_(std::move(saved)), owned_(std::move(made)), width_(describe().unit) {}

    template <class Call, class... More> std::size_t call(Call search, detail::text haystack, More... more) const {
        return detail::checked(search(get(), haystack.of_width(width_).data, haystack.size, more...));
    }

    template <class Unit> detail::copy<Unit> replaced(detail::text haystack, const detail::text_list &with) const {
        if (with.width != 0 && with.width != width_) detail::fail_on_units();
        if (with.list.size() != 1 && with.list.size() != describe().needles) {
            detail::fail(KMPX_ERROR_ARGUMENT, "give one replacement, or one for each needle");
        }
        return replaced<Unit>(haystack, with.list.data(), with.list.size());
    }

    template <class Unit>
    detail::copy<Unit> replaced(detail::text haystack, const kmpx_bytes *with, std::size_t count) const {
        detail::copy<Unit> result;
        // The first try has room for most results.
        std::size_t len = haystack.size + haystack.size / 8;
        do {
            result.resize(len);
            len = call(kmpx_multi_replace, haystack, with, count, result.data(), result.size());
        } while (len > result.size());
        result.resize(len);
        return result;
    }

    std::shared_ptr<const void> saved_;
    detail::handle<kmpx_multi, kmpx_multi_free> owned_;
    std::size_t width_;
};

} // namespace kmpx

#endif // KMPX_MULTI_HPP
