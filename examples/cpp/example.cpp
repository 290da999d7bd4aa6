// c++ -std=c++17 example.cpp $(pkg-config --cflags --libs kmpx)
#include <iostream>

#include <kmpx.hpp>

int main() {
    const kmpx::pattern pattern("abab", KMPX_IGNORE_CASE);
    std::cout << "first: " << pattern.find("xxABABab") << '\n';

    kmpx::stream stream(pattern);
    for (const char *chunk : {"xxAB", "A", "Bab"}) {
        stream.feed(chunk, [](std::uint64_t start) { std::cout << "stream: " << start << '\n'; });
    }

    try {
        const kmpx::pattern refused("abab", 1 << 20);
    } catch (const kmpx::error &error) {
        std::cout << "error: " << error.what() << '\n';
    }
}
