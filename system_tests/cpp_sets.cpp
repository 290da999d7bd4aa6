// Tests kmpx.hpp with many needles.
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

static void an_integer_stops_a_stream_as_it_does_in_c() {
    const kmpx::multi multi({"a"});
    int calls = 0;
    assert(!kmpx::scanner(multi).feed("aaa", [&](const kmpx::match &) { return calls++; }) && calls == 2);
    assert(!kmpx::splitter(multi).feed("aaa", [&](std::string_view, std::size_t) { return calls++; }) && calls == 3);
}

int main() {
    many_needles();
    an_integer_stops_a_stream_as_it_does_in_c();
}
