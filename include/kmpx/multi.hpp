// Part of kmpx.hpp: sets of needles.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef KMPX_MULTI_HPP
#define KMPX_MULTI_HPP

#include "multi_ranges.hpp"
#include "text_list.hpp"

namespace kmpx {

// The fields of kmpx_multi_options, which kmpx_multi_build describes.
struct multi_options {
    std::uint32_t flags = 0;
    std::vector<std::pair<std::string, std::string>> read_as{};
    std::string word_chars{}, non_word_chars{};
};

// A compiled set of needles, whose units have 1, 2 or 4 bytes. Haystacks must have units of the same size. It can be
// moved but not copied, and threads may share it. Its flags are those of kmpx_multi_new, such as KMPX_WHOLE_WORDS.
class multi {
public:
    explicit multi(const detail::text_list &needles, std::uint32_t flags = 0)
        : multi(build(needles, multi_options{flags}), nullptr) {}
    explicit multi(std::initializer_list<detail::listed_text> needles, std::uint32_t flags = 0)
        : multi(detail::text_list(needles), flags) {}
    template <class Options = multi_options, std::enable_if_t<std::is_same_v<Options, multi_options>, int> = 0>
    multi(const detail::text_list &needles, const Options &options) : multi(build(needles, options), nullptr) {}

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
    // The same among the matches that start at `offset` or later. The character before that still counts as a neighbour.
    std::optional<match> find_from(detail::text haystack, std::size_t offset) const {
        for (; offset <= haystack.size; offset++) {
            std::optional<match> found = find(haystack.from(offset));
            if (!found) break;
            found->start += offset;
            found->end += offset;
            if (found->start > offset || is_whole(haystack, *found)) return found;
        }
        return std::nullopt;
    }

    // The longest match that starts where the haystack does; and all of those, the shortest first.
    std::optional<match> prefix(detail::text haystack) const {
        match found{};
        return call(kmpx_multi_prefix, haystack, &found) == npos ? std::nullopt : std::optional(found);
    }
    std::vector<match> prefixes(detail::text haystack) const {
        std::vector<match> found(call(kmpx_multi_prefixes, haystack, nullptr, std::size_t(0)));
        call(kmpx_multi_prefixes, haystack, found.data(), found.size());
        return found;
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
    // and the offsets are a contiguous range of std::int64_t or std::int32_t.
    template <class Offsets = std::vector<std::int64_t>>
    std::vector<std::uint8_t> contains_rows(detail::text data, const Offsets &offsets) const {
        if constexpr (std::is_same_v<detail::pointee<decltype(std::data(offsets))>, std::int32_t>) {
            return contains_rows(data, std::vector<std::int64_t>(std::begin(offsets), std::end(offsets)));
        } else {
            std::vector<std::uint8_t> found(std::empty(offsets) ? 0 : std::size(offsets) - 1);
            if (!std::empty(offsets)) call(kmpx_multi_contains_rows, data, std::data(offsets), found.size(), found.data());
            return found;
        }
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
    // The same with what replacement(const kmpx::match &) gives for each piece, which may be any text.
    template <class Text = std::string_view, class Lambda, class = detail::unit_of<std::invoke_result_t<Lambda &, const match &>>>
    auto replace(Text &&haystack, Lambda &&replacement) const {
        using unit = detail::char_or_unit<Text &>;
        const detail::text whole = detail::text(haystack).of_width(width_);
        detail::copy<unit> result;
        const auto append = [&](detail::text more) {
            const unit *first = static_cast<const unit *>(more.of_width(width_).data);
            result.insert(result.end(), first, first + more.size);
        };
        detail::multi_matches<true> pieces(get(), {whole.data, whole.size, whole.width});
        std::size_t at = 0;
        while (const std::optional<match> piece = pieces.next()) {
            append(whole.first(static_cast<std::size_t>(piece->start)).from(at));
            append(replacement(*piece));
            at = static_cast<std::size_t>(piece->end);
        }
        append(whole.from(at));
        return result;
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

    static detail::handle<kmpx_multi, kmpx_multi_free> build(const detail::text_list &needles, const multi_options &options) {
        const auto bytes = [](const std::string &text) { return kmpx_bytes{text.data(), text.size()}; };
        std::vector<kmpx_bytes> pairs;
        for (const auto &[from, to] : options.read_as) pairs.insert(pairs.end(), {bytes(from), bytes(to)});
        const kmpx_multi_options plain{sizeof plain, options.flags, static_cast<std::uint32_t>(needles.width), pairs.data(),
                                       pairs.size() / 2, bytes(options.word_chars), bytes(options.non_word_chars)};
        kmpx_multi *made = nullptr;
        std::size_t bad = npos;
        const int code = kmpx_multi_build(needles.list.data(), needles.list.size(), &plain, &made, &bad);
        if (bad != npos) detail::fail(code, ("needle " + std::to_string(bad) + ": " + kmpx_strerror(code)).c_str(), bad);
        detail::checked(code);
        return detail::handle<kmpx_multi, kmpx_multi_free>(made);
    }

    // Whether a match that was found with nothing before it is also one after the character that does stand there. That
    // character is searched after a rare letter, so that a match can begin with it only if it is no word character.
    bool is_whole(detail::text haystack, const match &found) const {
        if (found.start == 0 || !(describe().flags & KMPX_WHOLE_WORDS)) return true;
        const std::string_view text(static_cast<const char *>(haystack.data), haystack.size), letter = "\xEA\x99\xAE";
        const auto start = static_cast<std::size_t>(found.start), len = static_cast<std::size_t>(found.end - found.start);
        std::size_t before = 1;
        while (before < 4 && before < start && (text[start - before] & 0xC0) == 0x80) before++;
        const std::optional<match> again = find(std::string(letter).append(text.substr(start - before, before + len)));
        return again && again->start <= letter.size() + before;
    }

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
