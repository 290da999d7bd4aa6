// Part of kmpx.hpp: the searches that need no pattern.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef KMPX_SEARCH_HPP
#define KMPX_SEARCH_HPP

#include "pattern.hpp"

namespace kmpx {
namespace detail {

template <auto Call8, auto Call16, auto Call32> std::size_t once(text haystack, text needle, std::uint32_t flags) {
    const auto call = [&](auto search, auto unit) {
        using units = const decltype(unit) *;
        return checked(search(static_cast<units>(haystack.data), haystack.size, static_cast<units>(needle.data),
                              needle.size, flags));
    };
    const std::size_t width = needle.data ? haystack.of_width(needle.width).width : haystack.width;
    return width == 1   ? call(Call8, char())
           : width == 2 ? call(Call16, std::uint16_t())
                        : call(Call32, std::uint32_t());
}

inline std::size_t find(text haystack, text needle, std::uint32_t flags) {
    return once<kmpx_find, kmpx_find16, kmpx_find32>(haystack, needle, flags);
}
inline std::size_t rfind(text haystack, text needle, std::uint32_t flags) {
    return once<kmpx_rfind, kmpx_rfind16, kmpx_rfind32>(haystack, needle, flags);
}
inline std::size_t count(text haystack, text needle, std::uint32_t flags) {
    return once<kmpx_count, kmpx_count16, kmpx_count32>(haystack, needle, flags);
}
inline bool contains(text haystack, text needle, std::uint32_t flags) { return find(haystack, needle, flags) != npos; }

template <class A, class B> using if_same_width = std::enable_if_t<sizeof(unit_of<A>) == sizeof(unit_of<B>), int>;

// A text of one-byte units. Unlike a template's parameter, it can be written in braces.
struct narrow_text : text {
    narrow_text() = default;
    template <class T, if_same_width<T, std::string_view> = 0> narrow_text(T &&source) : text(std::forward<T>(source)) {}
    narrow_text(const char *first, std::size_t len) noexcept : text(first, len) {}
    template <class First, class Last, if_ends<First, Last> = 0>
    narrow_text(First &&first, Last &&last) : text(first, last) {}
};

// The third argument of a search is one of these three: flags; the literal 0, which converts to any pointer; or any
// other integer, which is likely to be an offset.
template <class T> using if_flags = std::enable_if_t<std::is_enum_v<T> || is_one_of<T, unsigned, std::uint32_t>, int>;
struct literal_zero;
struct likely_offset {
    template <class T, class = std::enable_if_t<std::is_integral_v<T>>> likely_offset(T) {
        static_assert(!std::is_integral_v<T>, "the third argument is flags, a std::uint32_t: for an offset, call "
                                              "find_from, rfind_from, count_from or contains_from");
    }
};

// The matches of a needle, without overlaps, each as its start and its end.
struct separators {
    separators(text haystack, text needle, std::uint32_t flags)
        : owned(needle, flags | KMPX_NON_OVERLAPPING),
          starts{owned.get(), needle.size, {haystack.data, haystack.size, haystack.width}} {}

    std::optional<std::pair<std::size_t, std::size_t>> next() {
        const auto start = starts.next();
        return start ? std::optional(std::pair{*start, *start + starts.len}) : std::nullopt;
    }

    pattern owned;
    forward_starts starts;
};

} // namespace detail

// Each search takes two ranges or two braced strings, and then flags. The ones named _from take an offset, as
// std::string's searches do.
#define KMPX_DETAIL_SEARCH(result, name)                                                                               \
    template <class Haystack, class Needle, class Flags = std::uint32_t, detail::if_flags<Flags> = 0,                  \
              detail::if_same_width<Haystack, Needle> = 0>                                                             \
    result name(Haystack &&haystack, Needle &&needle, Flags flags = 0) {                                               \
        return detail::name(haystack, needle, static_cast<std::uint32_t>(flags));                                      \
    }                                                                                                                  \
    template <class Flags = std::uint32_t, detail::if_flags<Flags> = 0>                                                \
    result name(detail::narrow_text haystack, detail::narrow_text needle, Flags flags = 0) {                           \
        return detail::name(haystack, needle, static_cast<std::uint32_t>(flags));                                      \
    }                                                                                                                  \
    inline result name(detail::text haystack, detail::text needle, detail::literal_zero *) {                           \
        return detail::name(haystack, needle, 0);                                                                      \
    }                                                                                                                  \
    result name(detail::text haystack, detail::text needle, detail::likely_offset);

KMPX_DETAIL_SEARCH(std::size_t, find)
KMPX_DETAIL_SEARCH(std::size_t, rfind)
KMPX_DETAIL_SEARCH(std::size_t, count)
KMPX_DETAIL_SEARCH(bool, contains)
#undef KMPX_DETAIL_SEARCH

inline std::size_t find_from(detail::text haystack, detail::text needle, std::size_t offset, std::uint32_t flags = 0) {
    return detail::find_from(haystack, offset, [&](detail::text rest) { return detail::find(rest, needle, flags); });
}

// The last match that starts at `offset` or before.
inline std::size_t rfind_from(detail::text haystack, detail::text needle, std::size_t offset, std::uint32_t flags = 0) {
    return detail::rfind(detail::up_to(haystack, offset, needle.size), needle, flags);
}

inline std::size_t count_from(detail::text haystack, detail::text needle, std::size_t offset, std::uint32_t flags = 0) {
    return offset > haystack.size ? 0 : detail::count(haystack.from(offset), needle, flags);
}

inline bool contains_from(detail::text haystack, detail::text needle, std::size_t offset, std::uint32_t flags = 0) {
    return find_from(haystack, needle, offset, flags) != npos;
}

// A copy of the text with each match replaced: a string if it is made of characters, and otherwise a vector. Matches
// never overlap here.
template <class Text, class Unit = detail::unit_of<Text &>>
detail::copy<Unit> replace(Text &&text, detail::text from, detail::text to, std::uint32_t flags = 0) {
    const auto whole = detail::view_of(text);
    const Unit *replacement = static_cast<const Unit *>(to.of_width(sizeof(Unit)).data);
    detail::separators matches(whole, from.of_width(sizeof(Unit)), flags);
    detail::copy<Unit> replaced;
    std::size_t at = 0;
    while (const auto found = matches.next()) {
        replaced.insert(replaced.end(), whole.data() + at, whole.data() + found->first);
        replaced.insert(replaced.end(), replacement, replacement + to.size);
        at = found->second;
    }
    replaced.insert(replaced.end(), whole.data() + at, whole.data() + whole.size());
    return replaced;
}

// Views of the pieces between the separators, found as they are asked for. Separators never overlap, and must not be
// empty. A text that is not a temporary must outlive the range.
template <class Text, class Unit = detail::unit_of<Text>>
auto split(Text &&text, detail::text separator, std::uint32_t flags = 0) {
    if (separator.size == 0) detail::fail(KMPX_ERROR_EMPTY);
    const detail::kept_text whole(std::forward<Text>(text));
    using pieces = detail::pieces<Unit, detail::separators>;
    return detail::lazy_range<pieces>(pieces{whole, {whole, separator.of_width(sizeof(Unit)), flags}});
}

} // namespace kmpx

#endif // KMPX_SEARCH_HPP
