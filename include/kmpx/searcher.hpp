// Part of kmpx.hpp: the searcher for std::search.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef KMPX_SEARCHER_HPP
#define KMPX_SEARCHER_HPP

#include <algorithm>

#include "pattern.hpp"

namespace kmpx {
namespace detail {

#if defined(__cpp_lib_ranges)
template <class Iterator> inline constexpr bool is_contiguous = std::contiguous_iterator<Iterator>;
#else
// C++17 cannot ask an iterator this. The standard libraries wrap a pointer in these.
template <class Iterator>
inline constexpr bool is_contiguous =
    std::is_pointer_v<Iterator> ||
    is_one_of<Iterator, std::string::iterator, std::string::const_iterator, std::string_view::iterator>;
#if defined(__GLIBCXX__)
template <class T, class Owner> inline constexpr bool is_contiguous<__gnu_cxx::__normal_iterator<T *, Owner>> = true;
#elif defined(_LIBCPP_VERSION)
template <class T> inline constexpr bool is_contiguous<std::__wrap_iter<T *>> = true;
#endif
#endif

template <class Iterator> using value_of = typename std::iterator_traits<Iterator>::value_type;
template <class Iterator>
using unsigned_of =
    std::conditional_t<sizeof(value_of<Iterator>) == 1, unsigned char,
                       std::conditional_t<sizeof(value_of<Iterator>) == 2, std::uint16_t, std::uint32_t>>;

// Units are compared by their bits, which is wrong for floats and for classes.
template <class Iterator> constexpr void require_units() {
    using value = value_of<Iterator>;
    static_assert((std::is_integral_v<value> || std::is_enum_v<value>) && sizeof(value) <= 4,
                  "kmpx searches integers of 1, 2 or 4 bytes");
}

// Copies up to `limit` units, moves `first` past them, and returns how many.
template <class Iterator, class Out> std::size_t take(Iterator &first, Iterator last, std::size_t limit, Out out) {
    using traits = std::iterator_traits<Iterator>;
    std::size_t len = 0;
    if constexpr (std::is_base_of_v<std::random_access_iterator_tag, typename traits::iterator_category> &&
                  std::is_same_v<Out, value_of<Iterator> *>) {
        len = std::min(limit, static_cast<std::size_t>(last - first));
        const Iterator from = std::exchange(first, first + static_cast<typename traits::difference_type>(len));
        std::copy(from, first, out);
    } else {
        for (; first != last && len < limit; ++first, ++len) *out++ = *first;
    }
    return len;
}

} // namespace detail

// For std::search(first, last, searcher), over any forward iterators. Copies share one pattern.
class searcher {
public:
    explicit searcher(detail::text needle, std::uint32_t flags = 0)
        : pattern_(std::make_shared<const pattern>(needle, flags)) {}

    template <class Iterator, class = typename std::iterator_traits<Iterator>::iterator_category>
    searcher(Iterator first, Iterator last, std::uint32_t flags = 0) : searcher(collect(first, last), flags) {}

    template <class Iterator> std::pair<Iterator, Iterator> operator()(Iterator first, Iterator last) const {
        using distance = typename std::iterator_traits<Iterator>::difference_type;
        std::size_t len = pattern_->size(), start = len == 0 ? 0 : first == last ? npos : find(first, last);
        if (start == npos) return {last, last};
        std::advance(first, static_cast<distance>(start));
        return {first, std::next(first, static_cast<distance>(len))};
    }

private:
    template <class Iterator> static std::vector<detail::unsigned_of<Iterator>> collect(Iterator first, Iterator last) {
        detail::require_units<Iterator>();
        std::vector<detail::unsigned_of<Iterator>> units;
        for (; first != last; ++first) units.push_back(static_cast<detail::unsigned_of<Iterator>>(*first));
        return units;
    }

    template <class Iterator> std::size_t find(Iterator first, Iterator last) const {
        detail::require_units<Iterator>();
        using unit = detail::value_of<Iterator>;
        if constexpr (detail::is_contiguous<Iterator>) {
            return pattern_->find({&*first, static_cast<std::size_t>(last - first), sizeof(unit)});
        } else {
            // Blocks grow, so that an early match does not pay for a large one.
            unit block[2048];
            std::size_t start = npos, limit = 64;
            for (stream blocks(*pattern_); first != last && start == npos;
                 limit = std::min(2 * limit, std::size(block))) {
                blocks.feed({block, detail::take(first, last, limit, block), sizeof(unit)},
                            [&](std::uint64_t found) { start = std::min(start, static_cast<std::size_t>(found)); });
            }
            return start;
        }
    }

    std::shared_ptr<const pattern> pattern_;
};

} // namespace kmpx

#endif // KMPX_SEARCHER_HPP
