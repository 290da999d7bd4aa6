// Part of kmpx.hpp: lambdas as the callbacks of kmpx.h.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef KMPX_CALLBACK_HPP
#define KMPX_CALLBACK_HPP

#include <exception>

#include "base.hpp"

namespace kmpx::detail {

// Calls a lambda, and returns whether the search goes on. An integer is refused, since C would stop where it is true.
template <class Lambda, class... Arguments> bool goes_on(Lambda &lambda, Arguments... arguments) {
    using result = std::decay_t<decltype(lambda(arguments...))>;
    static_assert(is_one_of<result, bool, void>, "a callback returns bool, which is false to stop, or nothing");
    if constexpr (std::is_same_v<result, bool>) {
        return lambda(arguments...);
    } else {
        lambda(arguments...);
        return true;
    }
}

// Runs a lambda for a callback of kmpx.h. An exception waits here, because it must not unwind through C.
template <class Lambda> struct callback {
    template <class... Arguments> static int run(void *user, Arguments... arguments) noexcept {
        callback &self = *static_cast<callback *>(user);
#ifdef KMPX_DETAIL_EXCEPTIONS
        try {
            return !goes_on(self.lambda, arguments...);
        } catch (...) {
            self.thrown = std::current_exception();
            return 1;
        }
#else
        return !goes_on(self.lambda, arguments...);
#endif
    }

    static int on_match(void *user, const kmpx_match *found) noexcept { return run(user, *found); }
    template <class Unit>
    static int on_piece(void *user, const void *units, std::size_t len, std::ptrdiff_t needle) noexcept {
        return run(user, view<Unit>(static_cast<const Unit *>(units), len), static_cast<std::size_t>(needle));
    }

    // Whether the call that gave this result went to its end.
    bool completed(int result) const {
        if (thrown) std::rethrow_exception(thrown);
        return checked(result) == KMPX_OK;
    }

    Lambda &lambda;
    std::exception_ptr thrown{};
};

} // namespace kmpx::detail

#endif // KMPX_CALLBACK_HPP
