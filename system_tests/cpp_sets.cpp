// Tests kmpx.hpp with many needles.
#include <set>
#if __cplusplus >= 202002L
#include <ranges>
#endif

#include "cpp_support.hpp"

static void many_needles() {
    const kmpx::multi multi({"he", "she", "his", "hers"}), pair({"ab", "cd"}), cased({"ÜBER"}, KMPX_IGNORE_CASE_UTF8);
    assert(multi.count("ushers") == 3 && multi.find("ushers")->needle == 1 && !multi.find("x") && pair.contains("cd"));
    assert(cased.find("a über")->end == 7 &&
           all<std::vector<kmpx::match>>(pair.matches(std::string(8191, '-') + "ab")).size() == 1);
    assert(code_of([] { kmpx::multi({"\xff"}, KMPX_IGNORE_CASE_UTF8); }) == KMPX_ERROR_ENCODING);

    std::string output;
    kmpx::splitter splitter(multi);
    auto redact = [&](std::string_view bytes, std::size_t needle) { output += needle == kmpx::npos ? bytes : "*"sv; };
    assert(splitter.feed("a h", redact) && splitter.feed("is h", redact) && splitter.finish(redact) &&
           output == "a * h");
    assert(!splitter.feed("x", [](std::string_view, std::size_t) { return false; }) && !splitter.finish(redact));

    kmpx::scanner scanner(multi);
    offsets ends;
    auto keep = [&](const kmpx::match &match) { ends.push_back(static_cast<std::size_t>(match.end)); };
    assert(code_of([&] { scanner.feed("she", [](const kmpx::match &) { throw kmpx::error(-99); }); }) == -99);
    assert(!scanner.feed("he", keep) && !scanner.finish(keep) && ends.empty());
    assert(scanner.feed("us", keep) && scanner.feed("hers", keep) && scanner.finish(keep) &&
           ends == (offsets{4, 4, 6}));
}

static void doubled_braces_hold_two_needles() {
    const char *first = "pw1", *second = "pw2";
    const kmpx::multi literals{{"pw1", "pw2"}}, pointers{{first, second}};
    assert(literals.count("pw1 pw2") == 2 && pointers.count("pw1 pw2") == 2);
}

static void needles_come_from_any_range() {
    assert(kmpx::multi(std::set<std::string>{"pw1", "pw22"}).count("pw1 pw22") == 2);
#if __cplusplus >= 202002L
    const auto digits = std::views::iota('1', '3');
    const auto as_array = [](char digit) { return std::array{'p', 'w', digit}; };
    const auto as_string = [](char digit) { return std::string(40, digit); };
    assert(kmpx::multi(digits | std::views::transform(as_array)).count("pw1 pw2") == 2);
    assert(kmpx::multi(digits | std::views::transform(as_string)).count(as_string('2')) == 1);
    const strings words{"a", "", "b"};
    assert(kmpx::multi(words | std::views::filter([](auto &word) { return !word.empty(); })).count("ab") == 2);
    assert(kmpx::multi("pw1,pw2"sv | std::views::split(',')).count("pw1 pw2") == 2);
#endif
}

template <class Call> static bool says(Call call, std::string_view words) {
    try {
        call();
    } catch (const kmpx::error &error) {
        return kmpx::contains(error.what(), words);
    }
    return false;
}

static void an_error_says_what_is_wrong() {
    const kmpx::multi multi({"a", "b", "c"});
    assert(says([&] { multi.replace("a", {"x", "y"}); }, "one for each needle"));
    assert(says([] { kmpx::multi({"a", ""}); }, "needle 1: "));
    assert(says([&] { multi.count(u"a"); }, "units of one size"));
}

static void replacing_leaves_no_byte_of_any_match() {
    const kmpx::multi secrets({"user:bob", "bob:pw77"}), leftmost({"user:bob", "bob:pw77"}, KMPX_NON_OVERLAPPING);
    assert(secrets.replace("a user:bob:pw77 z", "*") == "a ** z");
    assert(leftmost.replace({"a user:bob:pw77 z", 17}, "*") == "a *:pw77 z");
    assert(all<strings>(secrets.split("a user:bob:pw77 z")) == (strings{"a ", "", " z"}));
}

static void wide_units() {
    using tokens = std::vector<std::int32_t>;
    const kmpx::multi stops(std::vector<tokens>{{9472}, {198, 198}}), letters({u"ab"}, KMPX_IGNORE_CASE);
    assert(!stops.contains(tokens{685, 37}) && stops.find(tokens{1, 198, 198})->start == 1);
    assert(stops.replace(tokens{1, 9472, 2}, tokens{7, 7}) == (tokens{1, 7, 7, 2}));
    assert(letters.replace(u"xAB", u"я") == u"xя" && *letters.split(u"xaBy").begin() == u"x");
    assert(all<std::vector<kmpx::match>>(letters.matches(std::u16string(9000, u'a') + u"b"))[0].end == 9001);
    assert(code_of([&] { stops.count("bytes"); }) == KMPX_ERROR_ARGUMENT);
    assert(code_of([&] { letters.replace(u"ab", "bytes"); }) == KMPX_ERROR_ARGUMENT);
    assert(code_of([&] { kmpx::splitter{stops}; }) == KMPX_ERROR_ARGUMENT);
    assert(code_of([] { kmpx::multi({u"a", "b"}); }) == KMPX_ERROR_ARGUMENT);

    tokens plain;
    kmpx::basic_splitter<std::int32_t> splitter(stops);
    auto keep = [&](auto units, std::size_t needle) {
        if (needle == kmpx::npos) plain.insert(plain.end(), units.begin(), units.end());
    };
    assert(splitter.feed(tokens{5, 198}, keep) && splitter.feed(tokens{198, 6}, keep) && plain == (tokens{5, 6}));
}

static void words_rows_and_saved_sets() {
    const kmpx::multi built({"cat", "dog", "cat"}, KMPX_WHOLE_WORDS), loaded = kmpx::multi::load(built.save());
    for (const kmpx::multi *multi : {&built, &loaded}) {
        int calls = 0;
        assert(multi->count("concat cats cat.") == 1 && multi->next_equal(0) == 2 && multi->next_equal(1) == kmpx::npos);
        assert(multi->contains_rows("catsdog", {0, 3, 3, 7}) == (std::vector<std::uint8_t>{1, 0, 0}));
        assert(!multi->scan("cat dog cat", [&](const kmpx::match &) { return ++calls < 2; }) && calls == 2);
        assert(multi->describe().needles == 3 && multi->describe().flags == KMPX_WHOLE_WORDS);
    }
    assert(code_of([] { kmpx::multi::load("not a set"); }) == KMPX_ERROR_FORMAT);
}

static void a_copied_stream_goes_on_by_itself() {
    const kmpx::multi multi({"ab", "ac"}), other({"x"});
    offsets needles;
    auto keep = [&](const kmpx::match &match) { needles.push_back(static_cast<std::size_t>(match.needle)); };
    kmpx::scanner first(multi), third(other);
    first.feed("a", keep);
    kmpx::scanner second = first;
    third = first;
    first.feed("b", keep), second.feed("c", keep), third.feed("b", keep);
    first.feed("a", keep), first.reset(), first.feed("b", keep);
    assert(needles == (offsets{0, 1, 0}));

    std::string output;
    auto write = [&](std::string_view bytes, std::size_t needle) { output += needle == kmpx::npos ? bytes : "*"sv; };
    kmpx::splitter splitter(multi);
    splitter.feed("a", write);
    kmpx::splitter(splitter).feed("b", write), splitter.feed("x", write);
    assert(output == "*ax");
}

static void text_as_typed() {
    kmpx::multi_options options;
    options.flags = KMPX_WHOLE_WORDS | KMPX_IGNORE_ACCENTS | KMPX_MERGE_SPACES;
    options.read_as = {{"@", "a"}};
    options.word_chars = "-";
    assert(kmpx::multi({"cafe bar"}, options).replace("c@fé\n bar, no-cafe bar", "*") == "*, no-cafe bar");
}

static void offsets_prefixes_and_lambdas() {
    const kmpx::multi multi({"cat", "category", ".org"}, KMPX_NON_OVERLAPPING);
    assert(multi.find_from("cat category", 1) == (kmpx::match{4, 12, 1}) && !multi.find_from("cat", 4));
    assert(multi.prefix("category") != multi.prefix("cats") && !multi.prefix("a cat"));
    assert(multi.prefixes("category") == (std::vector<kmpx::match>{{0, 3, 0}, {0, 8, 1}}));
    assert(multi.replace("a cat.org", [](const kmpx::match &m) { return std::to_string(m.needle); }) == "a 02");
    assert(kmpx::multi({u"b"}).replace(u"abc", [](kmpx::match) { return u"я"; }) == u"aяc");
    assert(multi.contains_rows("cat.x", std::vector<std::int32_t>{0, 3, 5}) == (std::vector<std::uint8_t>{1, 0}));

    const kmpx::multi words({"cat", "n cat", ".cat"}, KMPX_WHOLE_WORDS | KMPX_NON_OVERLAPPING);
    assert(words.find_from("concat cat", 3)->start == 7 && words.find_from("écat cat", 2)->start == 6);
    assert(words.find_from("a cat", 2)->start == 2 && words.find_from("a.cat", 2)->start == 2);
}

int main() {
    text_as_typed();
    offsets_prefixes_and_lambdas();
    replacing_leaves_no_byte_of_any_match();
    wide_units();
    words_rows_and_saved_sets();
    a_copied_stream_goes_on_by_itself();
    many_needles();
    doubled_braces_hold_two_needles();
    needles_come_from_any_range();
    an_error_says_what_is_wrong();
}
