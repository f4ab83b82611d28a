#pragma once

#include "wmbus/decoder.h"
#include "wmbus/reception.h"

namespace bridge::app {

/// One layer of a telegram, in words.
struct Layer {
    std::string name;
    std::string text;
};

std::vector<Layer> layersOf(const wmbus::Reception& reception, const wmbus::Decoded& decoded);

} // namespace bridge::app
