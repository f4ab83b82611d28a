#include "config/config_file.h"
#include "config/settings.h"
#include "support/scratch.h"

#include <gmock/gmock.h>
#include <regex>

namespace bridge::test {

using config::PortSpec;
using config::Setting;
using testing::HasSubstr;

Result<config::RunOptions> parseConfig(std::string_view text)
{
    return config::parseConfigFile(
        text, "a.toml", [](std::string_view radio) { return radio == "bad" ? failure("no such radio") : Result<>(); });
}

TEST(SettingTable, ReadsBackEveryFactoryValueAndChoice)
{
    const config::Settings factory({0x00012345}, Key::random());
    for (const config::SettingRow& row : config::settingTable()) {
        if (row.type != config::SettingRow::Type::Version) {
            EXPECT_EQ(parseValue(row, formatValue(row, factory.value(row.id))).value(), factory.value(row.id))
                << row.name;
        }
        for (const config::Choice& choice : row.choices)
            EXPECT_EQ(parseValue(row, choice.name).value(), config::SettingValue(choice.value)) << row.name;
    }
}

TEST(SettingTable, SaysWhatIsAllowed)
{
    EXPECT_EQ(parseValue(rowOf(Setting::AgeLimit), "10000").error(),
              "age-limit cannot be '10000'; allowed: 0 to 9999 min");
    EXPECT_THAT(parseValue(rowOf(Setting::Language), "3").error(), HasSubstr("english, swedish, german"));
    EXPECT_EQ(parseValue(rowOf(Setting::Password), "12a4").error(), "password cannot be that; allowed: 4 digits");
    EXPECT_THAT(config::findSetting("agelimit").error(), HasSubstr("age-limit"));
}

TEST(SettingTable, SpellsTheInstallationFilter)
{
    const config::SettingRow& row = rowOf(Setting::InstallFilter);
    EXPECT_EQ(parseValue(row, "ELV/07").value(), config::SettingValue(0x00071596));
    for (const char* text : {"any", "ELV", "any/1B", "ANY", "9596/07"})
        EXPECT_EQ(formatValue(row, parseValue(row, text).value()), text);
    EXPECT_FALSE(validate(row, 0x0100FFFF));
}

TEST(SettingTable, IsTheOneInTheManual)
{
    const std::string manual = contentOf(SOURCE_DIR "/docs/configuration.md");
    const config::Settings factory;
    for (const config::SettingRow& row : config::settingTable()) {
        const bool hasDefault = row.isWritable() && row.id != Setting::SecondaryAddress;
        const std::string line =
            fmt::format("| `{}` | {} | {} | {} | {} |", row.name, row.record.empty() ? row.code : row.record,
                        row.isWritable() ? allowedValues(row) : "read-only",
                        hasDefault ? formatValue(row, factory.value(row.id)) : "", row.help);
        EXPECT_TRUE(manual.find(line) != std::string::npos) << "\n" << line;
    }
}

TEST(Settings, NeverOfferTheFactoryKeyForDecryption)
{
    config::Settings settings({}, Key::random());
    EXPECT_EQ(settings.globalKey(), std::nullopt);
    settings.set(Setting::GlobalKey, Key());
    EXPECT_EQ(settings.globalKey(), Key());
}

TEST(ConfigFile, SetsTheReceiversGeneration)
{
    EXPECT_EQ(parseConfig("").value().model.generation, 1);
    EXPECT_EQ(parseConfig("generation = 3").value().model.generation, 3);
    EXPECT_THAT(parseConfig("generation = 255").error(), HasSubstr("from 0 to 254"));
}

TEST(PortSpecs, ListenOnLoopbackUnlessToldOtherwise)
{
    EXPECT_EQ(PortSpec::parse("tcp:10001", PortSpec::Role::Slave)->place, "127.0.0.1");
    EXPECT_EQ(PortSpec::parse("tcp::10001", PortSpec::Role::Slave)->place, "127.0.0.1");
    EXPECT_EQ(PortSpec::parse("tcp:[::1]:10001,admin", PortSpec::Role::Slave)->place, "::1");
    for (const char* bad : {"tcp:host", "tcp:70000", "serial:", "pty:x,admin", "sctp:1", "serial:x,baud=300"})
        EXPECT_THAT(PortSpec::parse(bad, PortSpec::Role::Slave).error(), HasSubstr("allowed: serial:DEV")) << bad;
}

TEST(ConfigFile, SampleIsValidWithEveryEntrySwitchedOn)
{
    const std::string sample = contentOf(SOURCE_DIR "/config/wmbus-bridge.toml");
    EXPECT_EQ(parseConfig(sample)->slaves.size(), 1U);
    const auto options = parseConfig(std::regex_replace(sample, std::regex("\n#(\\w)"), "\n$1")).value();
    EXPECT_EQ(options.radios.size(), 2U);
    EXPECT_EQ(options.serialNumber->text(), "00012345");
    EXPECT_EQ(options.framebuffer, "/dev/fb1");
    EXPECT_EQ(options.settings.at(Setting::WirelessMode), config::SettingValue(4));
}

TEST(ConfigFile, ErrorsNameFileLineAndWhatIsAllowed)
{
    const std::pair<const char*, const char*> cases[] = {
        {"\nradio = 1", "a.toml, line 2: there is no entry 'radio'; did you mean radios?"},
        {"radios = [\n'demo',\n'bad']", "a.toml, line 3: no such radio"},
        {"capacity = 0", "line 1: capacity must be a number from 1"},
        {"install = 'yes'", "line 1: install must be true or false"},
        {"\n\nstate = /var", "a.toml, line 3: "},
        {"[settings]\nage-limit = -1", "line 2: age-limit cannot be '-1'; allowed: 0 to 9999"},
        {"[settings]\ninstall-left = 5", "line 2: install-left cannot be set here"},
        {"[panel]\nscreen = 'x'", "line 2: [panel] has no entry 'screen'"}};
    for (const auto& [text, message] : cases)
        EXPECT_THAT(parseConfig(text).error(), HasSubstr(message));
}

} // namespace bridge::test
