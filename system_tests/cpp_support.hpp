// What the tests of kmpx.hpp share.
#undef NDEBUG
#include <algorithm>
#include <cassert>

#include <kmpx.hpp>

using namespace std::string_view_literals;
using offsets = std::vector<std::size_t>;
using strings = std::vector<std::string>;

template <class Items, class Range> Items all(Range range) {
    Items items;
    for (const auto &item : range) items.emplace_back(item);
    return items;
}

template <class Call> int code_of(Call call) {
    try {
        call();
    } catch (const kmpx::error &error) {
        // A wrong argument may have a message of its own, and a bad needle is named.
        assert(error.code() == KMPX_ERROR_ARGUMENT || kmpx::contains(error.what(), kmpx_strerror(error.code())));
        return error.code();
    }
    return KMPX_OK;
}
