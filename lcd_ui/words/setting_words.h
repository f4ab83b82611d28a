#pragma once

#include "base/phrase.h"
#include "config/setting_table.h"

namespace bridge::lcd {

struct SettingWords {
    config::Setting setting;
    Phrase label;
    Phrase help;
};

/// Every setting that has a place in the menu has these.
bool hasWords(config::Setting setting);
const SettingWords& wordsOf(config::Setting setting);
Phrase wordsOf(const config::Choice& choice, config::Setting setting);

} // namespace bridge::lcd
