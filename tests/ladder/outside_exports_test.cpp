// Other people's exports, from the folder that RUNGTIME_L5X_DIR names.
#include "ladder/types/format.hpp"
#include "ladder/types/values.hpp"
#include "projects.hpp"

#include <algorithm>
#include <filesystem>

using namespace rungtime;
using Format = ladder::model::Data::Format;

namespace {

std::vector<std::string> exports() {
    const char* folder = std::getenv("RUNGTIME_L5X_DIR"); // NOLINT(concurrency-mt-unsafe)
    std::vector<std::string> paths;
    if (folder == nullptr) {
        MESSAGE("skipped: RUNGTIME_L5X_DIR is not set");
        return paths;
    }
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
        if (ladder::same_name(entry.path().extension().string(), ".l5x")) {
            paths.push_back(entry.path().string());
        }
    }
    REQUIRE(!paths.empty());
    return paths;
}

// The tag's memory from one form of its data alone, over a background of all `fill`.
std::vector<std::uint8_t> image_of(const ladder::Tag& tag, const ladder::model::Data& data,
                                   std::uint8_t fill) {
    ladder::Diagnostics diagnostics;
    std::vector<std::uint8_t> bytes(tag.shape.bytes(), fill);
    ladder::write_data(bytes.data(), 0, tag.shape, tag.name, {data}, 0, diagnostics);
    CHECK(diagnostics.all().empty());
    return bytes;
}

} // namespace

TEST_SUITE("outside" * doctest::skip()) {

    TEST_CASE("Each loads without error, and runs for ten seconds") {
        for (const std::string& path : exports()) {
            CAPTURE(path);
            const ladder::Compiled compiled = ladder::load_path(path);
            CHECK_MESSAGE(compiled.diagnostics.count(ladder::Severity::error) == 0,
                          tests::report(compiled));
            tests::verify(compiled);
            if (compiled.diagnostics.count(ladder::Severity::error) == 0) {
                tools::Session session(compiled.executable, {});
                while (session.advance(std::chrono::seconds{10}) <= runtime::Progress::task_done) {
                }
                const auto& halt = session.controller().halt();
                CHECK_MESSAGE(!halt,
                              session.controller().describe(halt.value_or(runtime::RaisedFault{})));
            }
        }
    }

    // A bit is described if it comes out the same over a background of zeros and of ones.
    TEST_CASE("Decorated data alone gives the raw bytes, in every bit that it describes") {
        std::size_t tags = 0;
        for (const std::string& path : exports()) {
            const ladder::Compiled compiled = ladder::load_path(path);
            // A file that was edited by hand may give one set of raw bytes two different meanings.
            std::map<std::pair<const ladder::Type*, std::vector<std::uint8_t>>,
                     std::map<std::vector<std::uint8_t>, std::string>>
                meanings;
            for (const ladder::Tag* tag : compiled.executable->symbols.stored) {
                const auto* data = tag->source == nullptr ? nullptr : tag->source->data.get();
                if (data == nullptr || data->front().format != Format::raw ||
                    data->back().format != Format::decorated ||
                    tag->shape.type->origin >= ladder::Type::Origin::described) {
                    continue;
                }
                const std::vector<std::uint8_t> raw = image_of(*tag, data->front(), 0);
                const std::vector<std::uint8_t> low = image_of(*tag, data->back(), 0);
                const std::vector<std::uint8_t> high = image_of(*tag, data->back(), 0xFF);
                std::size_t wrong = 0;
                for (std::size_t i = 0; i < raw.size(); ++i) {
                    wrong += ((raw[i] ^ low[i]) & ~(low[i] ^ high[i])) != 0 ? 1U : 0U;
                }
                meanings[{tag->shape.type, raw}][low] = wrong == 0 ? "" : tag->name;
                ++tags;
            }
            for (const auto& each : meanings) {
                if (each.second.size() > 1) {
                    MESSAGE(
                        path,
                        " contradicts itself: the same raw bytes have different Decorated values");
                } else {
                    CHECK_MESSAGE(each.second.begin()->second == "", path);
                }
            }
        }
        MESSAGE(tags, " tags have both forms");
    }
}
