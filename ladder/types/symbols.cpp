// Declares a project's tags in their scopes, and gives each its place in tag memory.
#include "ladder/types/symbols.hpp"

#include "ladder/types/predefined.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace rungtime::ladder {
namespace {

// Gives the slot that holds that name, or else the free slot where it belongs. There always is one,
// because the index is never more than half full.
std::size_t place_in(const std::vector<Scope::Slot>& index, std::string_view name,
                     std::size_t hash) {
    for (std::size_t at = hash ^ (hash >> 29U);; ++at) {
        const Scope::Slot& slot = index[at & (index.size() - 1)];
        if (slot.tag == nullptr || (slot.hash == hash && same_name(slot.tag->name, name))) {
            return at & (index.size() - 1);
        }
    }
}

bool is_tag_name(std::string_view name) {
    return !name.empty() && is_letter(name.front()) &&
           std::ranges::all_of(name, [](char c) { return is_name_char(c) || c == ':'; });
}

bool is_tested_by_xrp(const model::AddOn& add_on, const std::string& parameter) {
    const std::string call = "XRP(" + parameter + ")";
    return std::ranges::any_of(add_on.routines, [&](const model::Routine& routine) {
        return std::ranges::any_of(routine.rungs(), [&](const model::Rung& rung) {
            return rung.text.find(call) != std::string::npos;
        });
    });
}

} // namespace

std::string Tag::full_name() const {
    return scope->kind == Scope::Kind::program ? fmt::format("Program:{}.{}", scope->name, name)
                                               : name;
}

const Tag* Scope::find(std::string_view tag) const {
    return index.empty() ? nullptr : index[place_in(index, tag, NameHash{}(tag))].tag;
}

bool Scope::add_to_index(const Tag& tag) {
    if (2 * tags.size() > index.size()) {
        for (const Slot& old :
             std::exchange(index, std::vector<Slot>(std::bit_ceil(4 * tags.size())))) {
            if (old.tag != nullptr) {
                index[place_in(index, {}, old.hash)] = old;
            }
        }
    }
    const std::size_t hash = NameHash{}(tag.name);
    Slot& slot = index[place_in(index, tag.name, hash)];
    slot = slot.tag == nullptr ? Slot{hash, &tag} : slot;
    return slot.tag == &tag;
}

void Symbols::build(const model::Project& project, const std::vector<model::Tag>& guessed_tags,
                    const std::vector<model::DataType>& guessed_types, Diagnostics& diagnostics) {
    types.build(project, guessed_types, diagnostics);
    for (const auto& [name, address] : {std::pair{"S:V", system_area::overflow},
                                        {"S:Z", system_area::zero},
                                        {"S:N", system_area::negative},
                                        {"S:C", system_area::carry},
                                        {"S:FS", system_area::first_scan},
                                        {"S:MINOR", system_area::minor}}) {
        declare(controller,
                {.name = name, .shape = {&atomic_type(Scalar::boolean)}, .address = address},
                diagnostics);
    }
    for (const model::Connection& connection : project.connections) {
        connected_.emplace(connection.first, connection.second);
        connected_.emplace(connection.second, connection.first);
    }
    for (const model::Module& module : project.modules) {
        Tag& tag = modules_.tags.emplace_back(
            Tag{.name = module.name, .shape = {find_predefined("MODULE")}, .scope = &modules_});
        allocate(tag);
        modules.emplace(module.name, &tag);
    }
    for (const auto* tags : {&project.tags, &guessed_tags}) {
        for (const model::Tag& tag : *tags) {
            declare_stored(controller, tag, diagnostics);
        }
    }
    for (const model::Program& program : project.programs) {
        Scope& scope =
            programs.emplace_back(Scope{.kind = Scope::Kind::program, .name = program.name});
        if (!program_index_.emplace(program.name, &scope).second) {
            diagnostics.add_fatal(DiagnosticCode::duplicate, program.position,
                                  fmt::format("there are two programs named '{}'", program.name));
        }
        for (const model::Tag& tag : program.tags) {
            declare_stored(scope, tag, diagnostics);
        }
    }
    for (const model::AddOn& add_on : project.add_ons) {
        declare_add_on(add_on, diagnostics);
    }
}

void Symbols::declare(Scope& scope, Tag tag, Diagnostics& diagnostics) {
    const Position position = tag.source == nullptr ? Position{} : tag.source->position;
    tag.scope = &scope;
    if (tag.source != nullptr) {
        tag.access = std::max(tag.source->access, tag.source->constant ? model::Access::read_only
                                                                       : model::Access::read_write);
    }
    const Tag& added = scope.tags.emplace_back(std::move(tag));
    if (!is_tag_name(added.name)) {
        diagnostics.add(Severity::error, DiagnosticCode::name, position,
                        fmt::format("'{}' cannot be a tag's name", added.name),
                        "use letters, digits and '_', and do not start with a digit");
    } else if (!scope.add_to_index(added)) {
        diagnostics.add(Severity::error, DiagnosticCode::duplicate, position,
                        fmt::format("the tag '{}' is declared twice", added.name),
                        "letter case does not tell names apart");
    }
}

// Declares a controller or program tag. An InOut parameter that is connected becomes an alias.
void Symbols::declare_stored(Scope& scope, const model::Tag& source, Diagnostics& diagnostics) {
    Tag tag{.name = source.name, .alias_for = source.alias_for, .source = &source};
    if (source.usage == model::Usage::in_out) {
        if (const auto link = connected_.find(fmt::format("\\{}.{}", scope.name, source.name));
            link != connected_.end()) {
            tag.alias_for = link->second;
        }
    }
    if (!tag.alias_for.empty()) {
        declare(scope, std::move(tag), diagnostics);
        return;
    }
    tag.shape = types.shape_of(source);
    declare(scope, std::move(tag), diagnostics);
    if (!allocate(scope.tags.back())) {
        diagnostics.add_fatal(DiagnosticCode::limit, source.position,
                              fmt::format("with '{}', the tags need more than the limit of {} MB",
                                          source.name, limits::memory_bytes >> 20U));
    }
}

// Gives the tag its address, or returns false if memory is full. A tag takes whole 32-bit words, as
// in a controller.
bool Symbols::allocate(Tag& tag) {
    const Address alignment = std::max(tag.shape.type->alignment, 32U);
    const Address start = (end + alignment - 1) / alignment * alignment;
    if (start + tag.shape.bits() > std::uint64_t{limits::memory_bytes} * 8) {
        return false;
    }
    tag.address = start;
    stored.push_back(&tag);
    ends_.push_back(start + static_cast<Address>(tag.shape.bits()));
    end = (ends_.back() + 31) / 32 * 32;
    return true;
}

void Symbols::declare_add_on(const model::AddOn& add_on, Diagnostics& diagnostics) {
    const auto next_pointer = [&] {
        if (pointers == UINT16_MAX) {
            diagnostics.add_fatal(
                DiagnosticCode::limit, add_on.position,
                "the project has more than 65,000 Add-On Instructions and InOut parameters");
        }
        return static_cast<PointerId>(pointers++);
    };
    Scope& scope = add_ons.emplace_back(Scope{.kind = Scope::Kind::add_on,
                                              .name = add_on.name,
                                              .instance = types.find(add_on.name),
                                              .base = next_pointer()});
    const auto declare_member = [&](const std::string& name, const model::Tag* source) {
        if (const Member* member = scope.instance->find(name);
            member != nullptr && scope.find(name) == nullptr) {
            declare(scope,
                    {.name = name,
                     .shape = member->shape,
                     .address = member->offset,
                     .base = scope.base,
                     .source = source},
                    diagnostics);
        }
    };
    declare_member("EnableIn", nullptr);
    declare_member("EnableOut", nullptr);
    for (const model::Tag& source : add_on.tags) {
        if (!source.alias_for.empty() && !add_on.is_protected) {
            declare(scope, {.name = source.name, .alias_for = source.alias_for, .source = &source},
                    diagnostics);
        } else if (source.usage == model::Usage::in_out) {
            declare(scope,
                    {.name = source.name,
                     .shape = types.shape_of(source),
                     .base = next_pointer(),
                     .is_reference = true,
                     .may_be_absent = source.can_be_null || same_name(source.type, "MODULE") ||
                                      is_tested_by_xrp(add_on, source.name),
                     .source = &source},
                    diagnostics);
        } else {
            declare_member(source.name, &source);
        }
    }
}

void Symbols::leave_out_mistakes(const std::set<const model::Tag*>& others) {
    const auto mark = [&](Scope& scope) {
        std::set<const Tag*> declared_twice;
        for (const Tag& tag : scope.tags) {
            if (const Tag* first = scope.find(tag.name); first != &tag) {
                declared_twice.insert(first);
            }
        }
        for (Tag& tag : scope.tags) {
            // A protected instruction's alias has a place of its own, but declares no type.
            const bool has_type =
                tag.source != nullptr && tag.alias_for.empty() && tag.source->alias_for.empty();
            tag.is_left_out =
                declared_twice.contains(&tag) ||
                (has_type && (types.has_mistake(*tag.source) || others.contains(tag.source)));
        }
    };
    mark(controller);
    std::ranges::for_each(programs, mark);
    std::ranges::for_each(add_ons, mark);
}

const Scope* Symbols::find_program(std::string_view name) const {
    const auto found = program_index_.find(name);
    return found == program_index_.end() ? nullptr : found->second;
}

Address Symbols::end_of_tag(Address address) const {
    const auto found = std::ranges::upper_bound(ends_, address);
    return found == ends_.end() ? address : *found;
}

const Tag* Symbols::tag_at(Address address) const {
    const auto at =
        static_cast<std::size_t>(std::ranges::upper_bound(ends_, address) - ends_.begin());
    return at < stored.size() && stored[at]->address <= address ? stored[at] : nullptr;
}

} // namespace rungtime::ladder
