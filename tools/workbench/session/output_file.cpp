// Checks the stream after every operation on an output file.
#include "tools/workbench/session/output_file.hpp"

#include "ladder/source/name.hpp"
#include "ladder/source/text.hpp"

#include <fmt/format.h>

#include <filesystem>

namespace rungtime::tools {

OutputFile::OutputFile(std::string path, bool may_replace_source) : path_(std::move(path)) {
    const std::string ending = ladder::upper(std::filesystem::path(path_).extension().string());
    std::error_code ignored;
    if (!may_replace_source && (ending == ".L5X" || ending == ".PLCTEST") &&
        std::filesystem::exists(path_, ignored)) {
        throw ladder::FileError(
            fmt::format("will not write over '{}', which looks like a project or a test", path_));
    }
    stream_.open(std::filesystem::path(path_), std::ios::binary);
    throw_if_failed();
}

void OutputFile::write(std::string_view text) {
    stream_ << text;
    throw_if_failed();
}

void OutputFile::flush() {
    stream_.flush();
    throw_if_failed();
}

void OutputFile::close() {
    stream_.close();
    throw_if_failed();
}

void OutputFile::throw_if_failed() {
    if (!stream_) {
        throw ladder::FileError(
            fmt::format("cannot write '{}': {}", path_, std::generic_category().message(errno)));
    }
}

void write_file(const std::string& path, std::string_view text, bool may_replace_source) {
    OutputFile file(path, may_replace_source);
    file.write(text);
    file.close();
}

} // namespace rungtime::tools
