// Part of kmpx.hpp: errors, the views that take any haystack, and lazy ranges.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef KMPX_BASE_HPP
#define KMPX_BASE_HPP

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <iterator>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "../kmpx.h"

#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
#define KMPX_DETAIL_EXCEPTIONS
#endif

// Here the flags are unsigned, so that the searches can tell them from an offset of type int.
static_assert(KMPX_IGNORE_CASE == 1 && KMPX_NON_OVERLAPPING == 2);
#undef KMPX_IGNORE_CASE
#undef KMPX_NON_OVERLAPPING
#define KMPX_IGNORE_CASE 1u
#define KMPX_NON_OVERLAPPING 2u

namespace kmpx {

inline constexpr std::size_t npos = std::string_view::npos;

class error : public std::runtime_error {
public:
    explicit error(int code) : error(code, kmpx_strerror(code)) {}
    error(int code, const char *message, std::size_t needle = npos)
        : std::runtime_error(message), code_(code), needle_(needle) {}

    // One of the KMPX_ERROR_ codes.
    int code() const noexcept { return code_; }
    // The index of the needle that is at fault, or npos.
    std::size_t needle() const noexcept { return needle_; }

private:
    int code_;
    std::size_t needle_;
};

// Not part of the interface.
namespace detail {

[[noreturn]] inline void fail(int code, const char *message, std::size_t needle = npos) {
#ifdef KMPX_DETAIL_EXCEPTIONS
    if (code == KMPX_ERROR_NO_MEMORY) throw std::bad_alloc();
    throw error(code, message, needle);
#else
    static_cast<void>(code), static_cast<void>(needle);
    std::fprintf(stderr, "kmpx: %s\n", message);
    std::abort();
#endif
}
[[noreturn]] inline void fail(int code) { fail(code, kmpx_strerror(code)); }
[[noreturn]] inline void fail_on_units() {
    fail(KMPX_ERROR_ARGUMENT, "the needles, the haystack and any replacement must have units of one size");
}

// KMPX_NOT_FOUND converts to npos.
inline std::size_t checked(std::ptrdiff_t result) {
    if (result < KMPX_NOT_FOUND) fail(static_cast<int>(result));
    return static_cast<std::size_t>(result);
}

template <auto Free> struct deleter {
    template <class T> void operator()(T *object) const noexcept { Free(object); }
};

template <class T, class... Others> inline constexpr bool is_one_of = (... || std::is_same_v<T, Others>);
template <class T>
inline constexpr bool is_character = is_one_of<T, char, wchar_t, char16_t, char32_t, std::decay_t<decltype(*u8"")>>;
template <class T>
inline constexpr bool is_unit = (std::is_integral_v<T> || std::is_same_v<T, std::byte>) && sizeof(T) <= 4;

// Some units that are not characters.
template <class Unit> struct units {
    using value_type = Unit;
    units(const Unit *first, std::size_t len) noexcept : first_(first), len_(len) {}
    const Unit *data() const noexcept { return first_; }
    std::size_t size() const noexcept { return len_; }
    const Unit *begin() const noexcept { return first_; }
    const Unit *end() const noexcept { return first_ + len_; }

private:
    const Unit *first_;
    std::size_t len_;
};

template <class Unit> using view = std::conditional_t<is_character<Unit>, std::basic_string_view<Unit>, units<Unit>>;
template <class Unit> using copy = std::conditional_t<is_character<Unit>, std::basic_string<Unit>, std::vector<Unit>>;

template <class T> using pointee = std::remove_cv_t<std::remove_pointer_t<std::decay_t<T>>>;
template <class T> inline constexpr bool is_array = std::extent_v<std::remove_reference_t<T>> != 0;
template <class T> inline constexpr bool is_narrow = std::is_convertible_v<T, std::string_view> && !is_array<T>;
template <class T>
inline constexpr bool is_c_string = std::is_pointer_v<std::decay_t<T>> && is_character<pointee<T>> && !is_array<T>;

// The view of a haystack or needle.
template <class T, std::enable_if_t<is_narrow<T>, int> = 0> std::string_view view_of(T &&source) {
    return std::forward<T>(source);
}
template <class T, std::enable_if_t<!is_narrow<T> && is_c_string<T>, int> = 0> view<pointee<T>> view_of(T &&source) {
    return source;
}
template <class T, class Unit = pointee<decltype(std::data(std::declval<T &>()))>,
          std::enable_if_t<!is_narrow<T> && !is_c_string<T> && is_unit<Unit>, int> = 0>
view<Unit> view_of(T &&source) {
    auto len = static_cast<std::size_t>(std::size(source));
    // Only in a literal is a last NUL sure not to count. A buffer may hold a padded C string, or data that ends in NULs.
    if constexpr (is_array<T> && is_character<Unit>) {
        static_assert(std::is_const_v<std::remove_reference_t<T>>,
                      "a buffer of characters could mean two things: pass std::string_view(buffer) for the C string "
                      "in it, or std::string_view(buffer, n) for n of its characters");
        if (source[len - 1] == Unit()) len--;
        if (len + 1 == std::size(source) && len > 0 && source[len - 1] == Unit()) {
            fail(KMPX_ERROR_ARGUMENT, "an array that ends in several NULs could mean two things: pass "
                                      "std::string_view(array) or std::string_view(array, n)");
        }
    }
    return {std::data(source), len};
}

template <class T> using unit_of = typename decltype(view_of(std::declval<T>()))::value_type;

// Whether braces hold the two ends of a string. Two literals also decay to pointers, but are two strings.
template <class First, class Last>
using if_ends = std::enable_if_t<std::is_constructible_v<std::string_view, First, Last> && !is_array<First> &&
                                     std::is_same_v<std::decay_t<First>, std::decay_t<Last>>,
                                 int>;

// Units of any size. It is what the calls take, and never needs naming.
struct text {
    text() = default;
    template <class T, class Unit = unit_of<T>> text(T &&source) : width(sizeof(Unit)) {
        const auto viewed = view_of(std::forward<T>(source));
        data = viewed.data();
        size = viewed.size();
    }
    text(const char *first, std::size_t len) noexcept : text(first, len, 1) {}
    template <class First, class Last, if_ends<First, Last> = 0>
    text(First &&first, Last &&last) : text(std::string_view(first, last)) {}
    text(const void *first, std::size_t len, std::size_t unit) noexcept : data(first), size(len), width(unit) {}

    // Checks that its units have this size.
    text of_width(std::size_t unit) const {
        if (width != unit && data) fail_on_units();
        return {data, size, unit};
    }
    text from(std::size_t start) const noexcept {
        return {static_cast<const char *>(data) + start * width, size - start, width};
    }
    text first(std::size_t len) const noexcept { return {data, len < size ? len : size, width}; }

    const void *data = nullptr;
    std::size_t size = 0, width = 1;
};

// A text for a lazy range. It keeps a temporary alive, which a range-for would otherwise destroy before it began.
struct kept_text : text {
    using text::text;
    kept_text() = default;
    template <class T, class = unit_of<T>> kept_text(T &&source) {
        if constexpr (std::is_class_v<T> && std::is_move_constructible_v<T> && !std::is_same_v<T, view<unit_of<T>>>) {
            const auto moved = std::make_shared<std::remove_const_t<T>>(std::move(source));
            text::operator=(*moved);
            owner = moved;
        } else {
            text::operator=(std::forward<T>(source));
        }
    }

    std::shared_ptr<const void> owner;
};

// A range for one pass over what `source.next()` gives, until that is empty.
template <class Source> class lazy_range {
public:
    class iterator {
    public:
        using iterator_category = std::input_iterator_tag;
        using value_type = typename decltype(std::declval<Source &>().next())::value_type;
        using difference_type = std::ptrdiff_t;
        using pointer = const value_type *;
        using reference = const value_type &;

        iterator() = default;
        reference operator*() const noexcept { return *item_; }
        pointer operator->() const noexcept { return &*item_; }
        iterator &operator++() { return *this = iterator(source_, index_ + 1); }
        iterator operator++(int) { return std::exchange(*this, iterator(source_, index_ + 1)); }
        bool operator==(const iterator &other) const noexcept { return index_ == other.index_; }
        bool operator!=(const iterator &other) const noexcept { return index_ != other.index_; }

    private:
        friend class lazy_range;
        iterator(Source *source, std::size_t index)
            : source_(source), item_(source->next()), index_(item_ ? index : npos) {}

        Source *source_ = nullptr;
        std::optional<value_type> item_;
        std::size_t index_ = npos;
    };

    explicit lazy_range(Source source) : source_(std::move(source)) {}
    iterator begin() { return iterator(&source_, 0); }
    iterator end() noexcept { return {}; }

private:
    Source source_;
};

// The pieces between the matches that `separators.next()` gives, each as its start and its end.
template <class Unit, class Separators> struct pieces {
    std::optional<view<Unit>> next() {
        if (at > whole.size) return std::nullopt;
        const auto [start, end] = separators.next().value_or(std::pair{whole.size, whole.size + 1});
        const std::size_t first = std::exchange(at, end);
        return view<Unit>(static_cast<const Unit *>(whole.data) + first, start - first);
    }

    kept_text whole;
    Separators separators;
    std::size_t at = 0;
};

} // namespace detail
} // namespace kmpx

#endif // KMPX_BASE_HPP
