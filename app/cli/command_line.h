#pragma once

namespace bridge::app {

/// Returns the exit code: 0, 1 for a failure, 2 for a command line that cannot be understood.
int runCommandLine(int argc, char** argv);

} // namespace bridge::app
