// FUZZ_TARGET chooses the target, and without it they are listed. Its seeds are written into FUZZ_SEEDS.
#include "base/files.h"
#include "fuzz/targets.h"

namespace {

std::function<void(bridge::ByteView)> chosen;

} // namespace

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/)
{
    using namespace bridge::test;
    auto targets = airTargets();
    targets.merge(radioTargets());
    targets.merge(fileTargets());
    const char* name = std::getenv("FUZZ_TARGET");
    if (name == nullptr) {
        for (const auto& target : targets)
            fmt::print("{}\n", target.first);
        std::exit(0);
    }
    chosen = targets.at(name).run;
    if (const char* folder = std::getenv("FUZZ_SEEDS"))
        for (int number = 0; const bridge::Bytes& seed : targets.at(name).seeds())
            require(bridge::writePrivateFile(fmt::format("{}/seed-{}", folder, ++number), seed).has_value(),
                    "the seed is written");
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    chosen({data, size});
    return 0;
}
