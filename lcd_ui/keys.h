#pragma once

#include "base/result.h"

namespace bridge::lcd {

/// The seven keys, and what a keyboard can type straight into an editor.
struct KeyPress {
    enum Name { Up, Down, Left, Right, Ok, Esc, Help, Typed };

    Name name;
    /// A digit or a capital letter.
    char character = 0;

    /// up, down, left, right, ok, esc or help; or one digit or letter.
    static Result<KeyPress> parse(std::string_view text);
};

} // namespace bridge::lcd
