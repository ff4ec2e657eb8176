// Checks that a comparison finds each mutant that mutation testing makes, and nothing else.
#include "ladder/limits.hpp"
#include "ladder/source/text.hpp"
#include "tools/workbench/compare/compare.hpp"
#include "tools/workbench/test/mutants.hpp"

#include <doctest/doctest.h>

#include <cstdlib>
#include <filesystem>
#include <ranges>

namespace rungtime::tests {
namespace {

namespace compare = tools::compare;

// The file's text with the mutant in it. Empty if the logic is not there letter for letter, as when
// it has XML's escapes.
std::string text_with_mutant(std::string text, const ladder::RoutineInfo& routine,
                             const tools::Mutant& mutant) {
    for (const tools::Mutant::Edit& edit : std::views::reverse(mutant.edits)) {
        std::size_t at = 0;
        for (std::uint32_t line = 1; line < edit.position.line; ++line) {
            at = text.find('\n', at) + 1;
        }
        at += edit.position.column - 1;
        for (const ladder::model::Rung& rung : routine.source->rungs()) {
            if (rung.position.line != edit.position.line ||
                rung.position.column != edit.position.column) {
                continue;
            }
            if (text.compare(at, rung.text.size(), rung.text) != 0) {
                return {};
            }
            const bool is_in_cdata = text[at - 1] == '[';
            text.replace(at, rung.text.size(),
                         is_in_cdata ? edit.text : "<![CDATA[" + edit.text + "]]>");
        }
    }
    return text;
}

// Tries up to `most` of the file's mutants, evenly spread. Returns how many it tried.
std::size_t check_mutants_are_found(const std::filesystem::path& path, std::size_t most) {
    const std::string text =
        ladder::decode_text(ladder::read_file(path.string(), ladder::limits::file_bytes));
    const compare::Version original(path.string(), text);
    std::vector<std::pair<const ladder::RoutineInfo*, tools::Mutant>> mutants;
    for (std::uint32_t i = 0; i < original.executable().routines.size(); ++i) {
        for (tools::Mutant& mutant : tools::mutants_of(original.executable(), i)) {
            mutants.emplace_back(&original.executable().routines[i], std::move(mutant));
        }
    }
    std::size_t tried = 0;
    for (std::size_t i = 0; i < mutants.size(); i += 1 + (mutants.size() / most)) {
        const ladder::RoutineInfo& routine = *mutants[i].first;
        const tools::Mutant& mutant = mutants[i].second;
        INFO(path.string(), ": ", mutant.rung_name, ": ", mutant.change);
        const std::string mutated = text_with_mutant(text, routine, mutant);
        if (mutated.empty()) {
            continue;
        }
        ++tried;
        bool is_found = false;
        for (const compare::Change& change :
             find_differences(original, {"mutant", mutated}).changes) {
            is_found = is_found || (change.is_logic() && change.name == routine.name);
            // A preset belongs to a tag, and so to each rung that uses that tag.
            CHECK((change.is_logic() || change.subject == compare::Subject::tag));
        }
        CHECK(is_found);
    }
    return tried;
}

std::size_t check_mutants_under(const std::filesystem::path& folder, std::size_t most_of_a_file) {
    std::size_t tried = 0;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
        if (entry.path().extension() == ".L5X") {
            tried += check_mutants_are_found(entry.path(), most_of_a_file);
        }
    }
    return tried;
}

TEST_CASE("a comparison finds every mutant of our projects") {
    CHECK(check_mutants_under(RUNGTIME_SOURCE_DIR "/programs", SIZE_MAX) > 100);
    CHECK(check_mutants_under(RUNGTIME_SOURCE_DIR "/tests/runtime", SIZE_MAX) > 10);
}

// RUNGTIME_MUTANTS sets how many are tried in each file.
TEST_CASE("a comparison finds mutants of outside exports" * doctest::test_suite("outside") *
          doctest::skip()) {
    const char* folder = std::getenv("RUNGTIME_L5X_DIR"); // NOLINT(concurrency-mt-unsafe)
    const char* count = std::getenv("RUNGTIME_MUTANTS");  // NOLINT(concurrency-mt-unsafe)
    if (folder == nullptr) {
        MESSAGE("skipped: RUNGTIME_L5X_DIR is not set");
        return;
    }
    const std::size_t tried =
        check_mutants_under(folder, count == nullptr ? 10 : std::stoul(count));
    MESSAGE(tried, " mutants were tried");
}

} // namespace
} // namespace rungtime::tests
