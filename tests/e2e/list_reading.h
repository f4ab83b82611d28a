#pragma once

#include "app/lists/list.h"
#include "base/text.h"
#include "e2e/rig.h"

namespace bridge::test {

class ListReading {
protected:
    const std::string k = RightKey.reveal();
    const std::string l = OtherKey.reveal();
    const Scratch files;

    /// "id=K id=L" with any other fields in brackets, or the error.
    std::string readPath(const std::string& path, const app::ListOptions& options = {}) const
    {
        auto list = app::readMeterList(path, options);
        if (const auto merged = list ? app::mergeEntries(*list) : failure(list); !merged)
            return merged.error();
        Words parts;
        for (const auto& [place, meter, otherId, edit] : list->entries) {
            const std::string key = edit.key && *edit.key ? (*edit.key)->reveal() : "";
            parts.push_back(meterdb::textOf(meter) + (otherId ? "/" + otherId->text() : "") + "=" +
                            (key == k   ? "K"
                             : key == l ? "L"
                                        : key));
            if (edit.primary && *edit.primary)
                parts.back() += fmt::format("[{}]", (*edit.primary)->value);
            if (edit.name)
                parts.back() += "[" + *edit.name + "]";
        }
        return joined(parts, " ");
    }

    /// {0} and {1} stand for the two keys.
    std::string read(const QByteArray& text, const app::ListOptions& options = {}) const
    {
        return readPath(
            files.write("list", QByteArray(text).replace("{0}", k.c_str()).replace("{1}", l.c_str()).toStdString()),
            options);
    }

    /// A result with "=" is all that is read; any other is a part of the error.
    static void addCase(const char* text, const char* result) { QTest::newRow(text) << QByteArray(text) << result; }

    static void addCaseColumns()
    {
        QTest::addColumn<QByteArray>("text");
        QTest::addColumn<QString>("result");
    }

    void checkCase() const
    {
        QFETCH(QByteArray, text);
        QFETCH(QString, result);
        const std::string expected = result.toStdString();
        QVERIFY2(result.contains('=') ? read(text) == expected : contains(read(text), expected), read(text).c_str());
    }

    std::string notesOn(const QByteArray& text) const
    {
        const std::string result = read(text);
        const auto list = app::readMeterList(files / "list", {});
        return list ? joined(list->notes, "\n") : result;
    }
};

} // namespace bridge::test
