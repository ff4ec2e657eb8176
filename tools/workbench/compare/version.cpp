// Reads a file twice: as a project, for its logic and values, and as XML, for all the rest.
#include "tools/workbench/compare/version.hpp"

#include "ladder/compile/compile.hpp"
#include "ladder/compile/snippet.hpp"
#include "ladder/l5x/reader.hpp"
#include "ladder/types/values.hpp"

#include <algorithm>

namespace rungtime::tools::compare {
namespace {

using ladder::Diagnostic;

// The error that says best why a file could not be loaded.
LoadError load_error(const ladder::Diagnostics& diagnostics) {
    const std::vector<Diagnostic>& all = diagnostics.all();
    const auto rank = [](const Diagnostic& each) {
        return std::pair(each.severity, each.code != ladder::DiagnosticCode::limit);
    };
    return LoadError(*std::ranges::min_element(all, {}, rank));
}

// Tells the types whose every member is known from those that were guessed in part.
class KnownTypes {
  public:
    bool contains(const ladder::Type& type) {
        if (const auto found = known_.find(&type); found != known_.end()) {
            return found->second;
        }
        const bool known =
            type.origin < ladder::Type::Origin::described && !type.has_mistake &&
            std::ranges::all_of(
                type.members,
                [&](const ladder::Member& each) { return contains(*each.shape.type); });
        return known_[&type] = known;
    }

  private:
    std::map<const ladder::Type*, bool> known_;
};

} // namespace

const std::uint8_t* Image::holding_preset(ladder::Address address) const {
    const bool is_given =
        with_presets == nullptr || ladder::load<std::int32_t>(&data[address / 8]) != 0;
    return is_given ? data.data() : with_presets;
}

Version::Version(std::string name, std::string bytes) : name_(std::move(name)) {
    ladder::Diagnostics diagnostics;
    ladder::model::Project project = ladder::l5x::read(bytes, name_, diagnostics);
    const ladder::Compiled compiled =
        ladder::compile(std::move(project), std::move(diagnostics), {.contains_errors = true});
    if (!compiled.executable) {
        throw load_error(compiled.diagnostics);
    }
    executable_ = compiled.executable;
    ladder::Diagnostics of_xml;
    tree_ = ladder::l5x::read_tree(std::move(bytes), of_xml);
    if (!of_xml.all().empty()) {
        of_xml.finish({name_});
        throw load_error(of_xml);
    }
    index_declarations();
    write_images();
}

Version Version::nothing(std::string name) {
    Version version(std::move(name), "<RSLogix5000Content><Controller/></RSLogix5000Content>");
    version.tree_ = {};
    return version;
}

void Version::index_declarations() {
    const ladder::Symbols& symbols = executable_->symbols;
    const auto index = [&](const ladder::Scope& scope) {
        for (const ladder::Tag& tag : scope.tags) {
            if (tag.source != nullptr) {
                tags_.emplace(Place{tag.source->position.line, tag.source->position.column}, &tag);
            }
        }
    };
    index(symbols.controller);
    std::ranges::for_each(symbols.programs, index);
    std::ranges::for_each(symbols.add_ons, index);
    for (std::uint32_t i = 0; i < executable_->routines.size(); ++i) {
        const ladder::Position at = executable_->routines[i].source->position;
        routines_.emplace(Place{at.line, at.column}, i);
    }
}

// The executable's own memory will not do, since a preset in a rung hides the one in the data.
void Version::write_images() {
    ladder::Diagnostics ignored;
    ladder::ValueWriter writer({}, ignored);
    KnownTypes known;
    const auto write = [&](const ladder::Tag& tag, Image& image) {
        ladder::Diagnostics mistakes;
        if (tag.source->data) {
            ladder::write_data(image.data.data(), tag.address, tag.shape, tag.name,
                               *tag.source->data, 0, mistakes);
        }
        if (mistakes.all().empty() && !tag.is_left_out && known.contains(*tag.shape.type)) {
            exact_.insert(&tag);
        }
    };
    image_ = {std::vector<std::uint8_t>(executable_->memory.size()), executable_->memory.data()};
    for (const ladder::Tag* tag : executable_->symbols.stored) {
        if (tag->source != nullptr) {
            writer.write_defaults(image_.data.data(), tag->address, tag->shape);
            write(*tag, image_);
        }
    }
    for (const ladder::Scope& scope : executable_->symbols.add_ons) {
        Image& image = defaults_[&scope];
        image.data.resize((scope.instance->bits / 8) + sizeof(std::uint64_t));
        writer.write_defaults(image.data.data(), 0, {scope.instance});
        for (const ladder::Tag& tag : scope.tags) {
            if (tag.source != nullptr && tag.base == scope.base) {
                write(tag, image);
            }
        }
    }
}

const ladder::Tag* Version::tag_of(const ladder::l5x::XmlNode& element) const {
    const auto found = tags_.find({element.position.line, element.position.column});
    return found == tags_.end() ? nullptr : found->second;
}

std::optional<std::uint32_t> Version::routine_of(const ladder::l5x::XmlNode& element) const {
    const auto found = routines_.find({element.position.line, element.position.column});
    return found == routines_.end() ? std::nullopt : std::optional(found->second);
}

const Image& Version::image_of(const ladder::Scope& scope) const {
    return scope.kind == ladder::Scope::Kind::add_on ? defaults_.at(&scope) : image_;
}

bool Version::has_exact_value(const ladder::Tag& tag) const { return exact_.contains(&tag); }

std::string Version::preset(std::string_view operand, const ladder::Scope& scope) const {
    const std::string_view member = operand.substr(std::min(operand.rfind('.'), operand.size()));
    if (member != ".PRE" && member != ".LEN") {
        return {};
    }
    try {
        const ladder::Snippet found = ladder::compile_snippet(
            *executable_,
            ladder::parse_expression(operand, ladder::whole(operand), ladder::Dialect::ladder),
            &scope);
        const ladder::Address address = found.result.address;
        if (found.tag != nullptr && found.result.base == found.tag->scope->base &&
            found.shape.scalar() == ladder::Scalar::dint) {
            return ladder::format_scalar(image_of(*found.tag->scope).holding_preset(address),
                                         address, ladder::Scalar::dint);
        }
    } catch (const ladder::SourceError&) { // NOLINT(bugprone-empty-catch)
        // The project has no such tag, so it has no value either.
    }
    return {};
}

} // namespace rungtime::tools::compare
