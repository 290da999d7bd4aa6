// Part of kmpx.hpp: any list of needles or replacements, as the calls of kmpx.h take it.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef KMPX_TEXT_LIST_HPP
#define KMPX_TEXT_LIST_HPP

#include <initializer_list>

#include "base.hpp"

namespace kmpx::detail {

// A text in a braced list. It cannot be made of two pointers, so that doubled braces around two strings hold two texts.
struct listed_text : text {
    listed_text() = default;
    template <class T, class = unit_of<T>> listed_text(T &&source) : text(std::forward<T>(source)) {}
    listed_text(const char *first, std::size_t len) noexcept : text(first, len) {}
};

// Whether a range's items lie in an array, and so stay where they are while the range is read.
template <class Range, class = void> inline constexpr bool stores_items = false;
template <class Range>
inline constexpr bool stores_items<Range, std::void_t<decltype(std::data(std::declval<Range &>()))>> = true;

// Texts whose units all have one size.
class text_list {
public:
    text_list(std::initializer_list<listed_text> items) {
        for (const text &item : items) add(item);
    }
    template <class Range, class Unit = unit_of<decltype(*std::begin(std::declval<Range &>()))>>
    text_list(Range &&items) : width(sizeof(Unit)) {
        for (auto &&item : items) {
            add(item);
            if constexpr (!stores_items<Range>) copy_last();
        }
        if constexpr (!stores_items<Range>) point_at_copies();
    }
    text_list(const text_list &) = delete;
    text_list &operator=(const text_list &) = delete;

    std::vector<kmpx_bytes> list;
    // It is 0 if nothing has shown it.
    std::size_t width = 0;

private:
    void add(text item) {
        if (width == 0 && item.data) width = item.width;
        list.push_back({item.of_width(width).data, item.size});
    }

    void copy_last() {
        const char *first = static_cast<const char *>(list.back().data);
        copies_.insert(copies_.end(), first, first + list.back().len * width);
    }

    void point_at_copies() {
        const char *next = copies_.data();
        for (kmpx_bytes &item : list) {
            item.data = next;
            next += item.len * width;
        }
    }

    std::vector<char> copies_;
};

} // namespace kmpx::detail

#endif // KMPX_TEXT_LIST_HPP
