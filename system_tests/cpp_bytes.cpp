// Tests kmpx.hpp with one needle of bytes.
#include <deque>
#include <forward_list>

#include "cpp_support.hpp"

static_assert(std::is_nothrow_move_constructible_v<kmpx::pattern> && !std::is_copy_constructible_v<kmpx::pattern>);
static_assert(!std::is_constructible_v<kmpx::stream, kmpx::pattern>, "a temporary pattern would dangle");

static offsets starts(std::string_view haystack, std::string_view needle, std::uint32_t flags = 0) {
    const kmpx::pattern pattern(needle, flags);
    offsets found;
    for (std::size_t start : pattern.matches(haystack)) found.push_back(start);
    return found;
}

static void one_shot_calls() {
    assert(kmpx::find("a\0b\0b"sv, "\0b"sv) == 1 && kmpx::rfind("a\0b\0b"sv, "\0b"sv) == 3);
    assert(kmpx::find({}, "a") == kmpx::npos && kmpx::find({}, {}) == 0);
    assert(kmpx::count("aAaA", "aa", KMPX_IGNORE_CASE) == 3);
    assert(kmpx::contains("abc", "bc") && !kmpx::contains("a", "b"));
    assert(code_of([] { kmpx::contains("a", "a", 4u); }) == KMPX_ERROR_ARGUMENT);
}

static void flags_draw_no_warning() {
    enum { caseless = KMPX_IGNORE_CASE };
    const std::uint32_t flags = KMPX_IGNORE_CASE | KMPX_NON_OVERLAPPING;
    assert(kmpx::count("aAaA", "aa", flags) == 2 && kmpx::count("aAaA", "aa", caseless) == 3);
    assert(kmpx::find("ab", "b", 0) == 1 && kmpx::find(u"ab", u"B", flags ? KMPX_IGNORE_CASE : 0) == 1);
    assert(kmpx::find({"abc", 2}, "c", 0) == kmpx::npos && kmpx::find({"abc", 2}, "B", flags) == 1);
}

static void an_array_counts_whole_but_for_a_last_nul() {
    const char magic[] = {'P', 'K', 3, 4}, buffer[] = {'a', 0, 'P', 'K', 3, 4};
    const char16_t wide[] = {u'a', 0, u'b'};
    assert(kmpx::find(buffer, magic) == 2 && kmpx::find({buffer, 6}, magic) == 2 && kmpx::find(wide, u"b") == 2);
    assert(kmpx::pattern(magic).size() == 4 && kmpx::pattern("").size() == 0);
    assert(kmpx::multi({magic}).count(buffer) == 1 && kmpx::replace(buffer, magic, "!") == "a\0!"sv);
    assert(kmpx::find_from(buffer, magic, 1) == 2 && kmpx::find(+buffer, "P") == kmpx::npos);

    const char padded[16] = "pw1", secrets[][16] = {"pw1", "pw2"};
    assert(code_of([&] { kmpx::contains("pw1", padded); }) == KMPX_ERROR_ARGUMENT);
    assert(code_of([&] { kmpx::multi{secrets}; }) == KMPX_ERROR_ARGUMENT);
}

static void a_pattern_moves() {
    kmpx::pattern first("abab"), second("x");
    second = std::move(first);
    assert(second.size() == 4 && second.period() == 2 && second.contains("xabab"));
    assert(second.find("xababab") == 1 && second.rfind("xababab") == 3 && second.count("xababab") == 2);
    assert(code_of([&] { first.find("abab"); }) == KMPX_ERROR_NULL);
}

static void ranges_of_matches() {
    assert(starts("abababab", "abab") == (offsets{0, 2, 4}));
    assert(starts("abababab", "abab", KMPX_NON_OVERLAPPING) == (offsets{0, 4}));
    assert(starts("ab", "") == (offsets{0, 1, 2}) && starts("ab", "c").empty() && starts({}, "c").empty());
    for (std::size_t len : {127u, 128u, 129u, 1000u}) {
        offsets found = starts(std::string(len, 'a'), "a");
        assert(found.size() == len && found.back() == len - 1);
    }
    const kmpx::pattern pattern("a");
    auto range = pattern.matches("aba");
    auto at = range.begin();
    assert(*at++ == 0 && *at == 2 && ++at == range.end());
}

static void streams() {
    const kmpx::pattern pattern("aab"), empty("");
    kmpx::stream stream(pattern);
    assert(stream.count("aabxaa") == 1 && stream.position() == 6 && stream.matched() == 2);

    kmpx::stream resumed(pattern, stream.state());
    assert(code_of([&] { resumed.feed("b", [](std::uint64_t) { throw kmpx::error(-99); }); }) == -99);
    int calls = 0;
    assert(!resumed.feed("baab", [&](std::uint64_t) { return ++calls < 1; }) && calls == 1);
    offsets found;
    resumed.feed("baab", [&](std::uint64_t start) { found.push_back(start); });
    assert(found == (offsets{4, 7}) && resumed.position() == 10);
    assert(code_of([&] { kmpx::stream(pattern, {1, 2}).count("a"); }) == KMPX_ERROR_STATE);
    assert(code_of([&] { kmpx::stream(empty).count("a"); }) == KMPX_ERROR_EMPTY);
}

template <class Container> static void searches_like_std_search() {
    const std::string text = std::string(254, '-') + "needles, needles";
    Container haystack(text.begin(), text.end()), nothing{};
    for (std::string_view needle : {"needle"sv, "es"sv, "-"sv, ""sv, "absent"sv}) {
        const kmpx::searcher searcher(needle), from_range(needle.begin(), needle.end());
        auto expected = std::search(haystack.begin(), haystack.end(), needle.begin(), needle.end());
        assert(std::search(haystack.begin(), haystack.end(), searcher) == expected);
        auto [first, last] = from_range(haystack.begin(), haystack.end());
        assert(first == expected && (first == haystack.end() || std::string(first, last) == needle));
        assert(std::search(nothing.begin(), nothing.end(), searcher) == nothing.end());
    }
}

int main() {
    one_shot_calls();
    flags_draw_no_warning();
    an_array_counts_whole_but_for_a_last_nul();
    a_pattern_moves();
    ranges_of_matches();
    streams();
    searches_like_std_search<std::string>();
    searches_like_std_search<const std::vector<unsigned char>>();
    searches_like_std_search<std::deque<char>>();
    searches_like_std_search<std::forward_list<char>>();
    const char text[] = "xAB";
    assert(std::search(text, text + 3, kmpx::searcher("ab", KMPX_IGNORE_CASE)) == text + 1);
}
