#include "base/key.h"

#include "base/text.h"

#include <algorithm>
#include <random>

namespace bridge {

Key::Key(ByteView bytes)
{
    const ByteView used = bytes.first(std::min(bytes.size(), Size));
    std::ranges::copy_backward(used, m_bytes.end());
}

Result<Key> Key::parse(std::string_view text)
{
    std::string digits = lowered(trimmed(text));
    for (auto prefix = digits.find("0x"); prefix != std::string::npos; prefix = digits.find("0x", prefix))
        digits.erase(prefix, 2);
    std::erase_if(digits, [](char character) { return character == ' ' || character == '-' || character == ':'; });
    if (const auto odd = digits.find_first_not_of("0123456789abcdef"); odd != std::string::npos)
        return failure("a key has only the hex digits 0-9 and A-F, and character {} is not one", odd + 1);
    if (digits.size() != 2 * Size && digits.size() != Size)
        return failure("a key has 32 hex digits (16 for some old meters), and this has {}", digits.size());
    return Key(*fromHex(digits));
}

Key Key::random()
{
    std::random_device entropy("/dev/urandom");
    Key key;
    std::ranges::generate(key.m_bytes, [&] { return static_cast<Byte>(entropy()); });
    return key;
}

Key Key::doubled() const
{
    Key twice = *this;
    std::ranges::copy(bytes().last(Size / 2), twice.m_bytes.begin());
    return twice;
}

Key Key::blank()
{
    Key key;
    key.m_bytes.fill(0xFF);
    return key;
}

} // namespace bridge
