#pragma once

#include "e2e/rig.h"

/// What the benchmark measures with, and what it compares with.
namespace bridge::test {

using Microseconds = std::chrono::duration<double, std::micro>;

Microseconds timeOf(const std::function<void()>& work);
/// In user and kernel mode.
struct CpuTime {
    Microseconds whole;
    Microseconds eventLoop;
};
CpuTime cpuTimeOf(const Box& box);
/// The number after `name` in a file under /proc/PID, summed over the threads if `file` starts with "task/".
double processFigure(const Box& box, const std::string& file, const std::string& name);
Microseconds percentile(std::vector<Microseconds> samples, double share);

/// Key set-up and CBC decryption of so many bytes, with a new key each time.
Microseconds bareDecryptionTime(std::size_t size);
/// Runs `use` with a connection to a thread that sends back whatever it gets.
void withLoopbackEcho(const std::function<void(const Peer&)>& use);

} // namespace bridge::test
