// Tests kmpx.hpp with wide units, offsets and lazy ranges.
#include <deque>
#include <list>
#if __cplusplus >= 202002L
#include <span>
#endif

#include "cpp_support.hpp"

// Long enough to live on the heap, where AddressSanitizer watches it.
static std::string load() { return "ab," + std::string(100, '-') + ",ab"; }

static void any_range_of_integers() {
    assert(kmpx::find(u"string"sv, u"ng"sv) == 4 && kmpx::rfind(std::wstring(L"abab"), L"ab") == 2);
    assert(kmpx::find(std::vector<int>{256, 0, 1, 5}, std::vector<int>{1}) == 2);
    assert(kmpx::count(std::vector<unsigned char>{7, 7, 7}, std::array<std::byte, 2>{std::byte{7}, std::byte{7}}) == 2);
    assert(kmpx::contains(U"aBc", U"bC", KMPX_IGNORE_CASE) && kmpx::find(u8"añb", u8"b") == 3);
    const short numbers[] = {1, 0, 2, 0}, wanted[] = {2, 0};
    assert(kmpx::find(numbers, wanted) == 2);

    const kmpx::pattern wide(u"abab");
    assert(wide.find(u"xabab") == 1 && wide.period() == 2 && all<offsets>(wide.matches(u"ababab")) == (offsets{0, 2}));
    assert(code_of([&] { wide.find("abab"); }) == KMPX_ERROR_ARGUMENT);
    assert(code_of([] { kmpx::find_from(u"a", "a", 0); }) == KMPX_ERROR_ARGUMENT);
    kmpx::stream stream(wide);
    assert(stream.count(u"xab") == 0 && stream.count(u"ab") == 1 && stream.position() == 5);
#if __cplusplus >= 202002L
    assert(kmpx::find(std::span(numbers), std::span(wanted)) == 2 && kmpx::find(u8"añb"sv, u8"b"sv) == 3);
    static_assert(kmpx::detail::is_contiguous<std::span<char>::iterator>);
    static_assert(std::ranges::input_range<kmpx::match_range>);
#endif
}

static void offsets_work_as_in_std_string() {
    const std::string text = "ab ab abab";
    for (const char *needle : {"", "ab", "abab", "x"}) {
        const kmpx::pattern pattern(needle);
        for (std::size_t offset = kmpx::npos - 2; offset != 13; offset++) {
            const std::size_t first = text.find(needle, offset), last = text.rfind(needle, offset);
            assert(kmpx::find_from(text, needle, offset) == first && pattern.find_from(text, offset) == first);
            assert(kmpx::rfind_from(text, needle, offset) == last && pattern.rfind_from(text, offset) == last);
            assert(kmpx::contains_from(text, needle, offset) == (first != kmpx::npos));
        }
    }
    assert(kmpx::count_from(text, "AB", 1, KMPX_IGNORE_CASE) == 3 && kmpx::count_from(text, "", 11) == 0);
}

static void ranges_keep_a_temporary_haystack() {
    const kmpx::pattern pattern("ab");
    const kmpx::multi multi({"ab", ","});
    assert(all<offsets>(pattern.matches(load())) == (offsets{0, 104}));
    offsets found;
    for (auto start : pattern.matches(load())) found.push_back(start);
    for (auto start : pattern.rmatches(load())) found.push_back(start);
    for (auto piece : kmpx::split(load(), std::string(","))) found.push_back(std::string(piece).size());
    for (auto match : multi.matches(load())) found.push_back(static_cast<std::size_t>(match.start));
    for (auto piece : multi.split(load())) found.push_back(std::string(piece).size());
    assert(found == (offsets{0, 104, 104, 0, 2, 100, 2, 0, 2, 103, 104, 0, 0, 100, 0, 0}));
}

static void matches_in_reverse() {
    for (const char *needle : {"", "a", "aa", "aba", "abaab", "aab", "c"}) {
        const kmpx::pattern pattern(needle, KMPX_IGNORE_CASE);
        offsets forward = all<offsets>(pattern.matches("abaAbabaabaaaAbaab"));
        std::reverse(forward.begin(), forward.end());
        assert(all<offsets>(pattern.rmatches("abaAbabaabaaaAbaab")) == forward);
    }
    const kmpx::pattern apart("aa", KMPX_NON_OVERLAPPING), run(std::string(500'000, 'a'));
    assert(all<offsets>(apart.rmatches("aaaaa")) == (offsets{3, 1}));
    // A search for each would compare 10^11 bytes.
    assert(all<offsets>(run.rmatches(std::string(700'000, 'a'))).size() == 200'001);
}

static void replace_and_split_never_overlap() {
    static_assert(std::is_same_v<decltype(kmpx::replace("", "", "")), std::string>);
    assert(kmpx::replace("aaaaa", "aa", "b") == "bba" && kmpx::replace("ab", "", "-") == "-a-b-");
    assert(kmpx::replace(u"a-A", u"a", u"xy", KMPX_IGNORE_CASE) == u"xy-xy");
    assert(kmpx::replace(std::vector{1, 2, 3}, std::vector{2}, std::vector<int>{}) == (std::vector{1, 3}));
    assert(all<strings>(kmpx::split("aaab,aa", "aa")) == (strings{"", "ab,", ""}));
    assert(all<strings>(kmpx::split("", ",")) == strings{""} &&
           code_of([] { kmpx::split("a", ""); }) == KMPX_ERROR_EMPTY);
    const kmpx::multi multi(strings{"a", "b", "aa"});
    assert(multi.replace("abba", {"b", "a", "!"}) == "baab" && multi.replace("aaa-", "<long>") == "<long><long>-");
    assert(all<strings>(multi.split("xaaay")) == (strings{"x", "", "y"}));
    assert(code_of([&] { multi.replace("a", strings{"x", "y"}); }) == KMPX_ERROR_ARGUMENT);
}

template <class Container> static void the_searcher_takes_wide_units() {
    Container haystack(9000, 256);
    haystack.push_back(1);
    const std::vector<int> needle{256, 1};
    for (const kmpx::searcher &searcher : {kmpx::searcher(needle), kmpx::searcher(needle.begin(), needle.end())}) {
        assert(std::distance(haystack.begin(), std::search(haystack.begin(), haystack.end(), searcher)) == 8999);
    }
}

int main() {
    any_range_of_integers();
    offsets_work_as_in_std_string();
    ranges_keep_a_temporary_haystack();
    matches_in_reverse();
    replace_and_split_never_overlap();
    static_assert(kmpx::detail::is_contiguous<std::vector<signed char>::iterator>);
    the_searcher_takes_wide_units<std::vector<int>>();
    the_searcher_takes_wide_units<std::deque<int>>();
    the_searcher_takes_wide_units<std::list<int>>();
}
