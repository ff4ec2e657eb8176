// The lines of a routine as one text, since a statement of Structured Text may run over several.
#pragma once

#include "ladder/model.hpp"

#include <algorithm>

namespace rungtime::ladder {

struct JoinedLines {
    explicit JoinedLines(std::span<const model::Rung> lines) {
        for (const model::Rung& line : lines) {
            starts.push_back(static_cast<std::uint32_t>(text.size()));
            text.append(line.text).append("\n");
        }
    }

    // The index of the line that holds this offset in `text`. There must be a line.
    [[nodiscard]] std::uint32_t line_at(std::uint32_t offset) const {
        return static_cast<std::uint32_t>(std::ranges::upper_bound(starts, offset) -
                                          starts.begin() - 1);
    }

    std::string text;                  // Each line ends in a newline.
    std::vector<std::uint32_t> starts; // The offset of each line.
};

} // namespace rungtime::ladder
