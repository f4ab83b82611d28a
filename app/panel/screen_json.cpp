#include "app/panel/screen_json.h"

#include "base/text.h"

namespace bridge::app {

using lcd::Screen;

QJsonObject toJson(const Screen& screen)
{
    QJsonArray rows;
    QJsonArray inverse;
    for (int row = 0; row < Screen::Rows; ++row) {
        int bits = 0;
        for (int column = 0; column < Screen::Columns; ++column)
            bits |= screen.at(row, column).inverse ? 1 << column : 0;
        rows.append(toQt(screen.rowText(row)));
        inverse.append(bits);
    }
    return {
        {"rows", rows}, {"inverse", inverse}, {"contrast", screen.contrast}, {"takes_letters", screen.takesLetters}};
}

Screen screenFromJson(const QJsonObject& object)
{
    Screen screen;
    screen.contrast = object["contrast"].toInt();
    screen.takesLetters = object["takes_letters"].toBool();
    for (int row = 0; row < Screen::Rows; ++row) {
        const std::u32string text = decodeUtf8(textOf(object["rows"][row]));
        for (int column = 0; column < std::min(static_cast<int>(text.size()), Screen::Columns); ++column)
            screen.put(row, column, encodeUtf8(text.substr(column, 1)),
                       (object["inverse"][row].toInt() >> column & 1) != 0);
    }
    return screen;
}

} // namespace bridge::app
