// Reads each call of an Add-On Instruction from its source, and follows nested calls outwards.
#include "ladder/analysis/instances.hpp"

#include "ladder/syntax/expression.hpp"

#include <algorithm>
#include <optional>

namespace rungtime::ladder {
namespace {

// Nothing if a name in it stands for nothing that is known. `depth` counts the aliases followed.
std::optional<std::string> rewrite_names(const Scope& scope, const Instance* instance,
                                         std::string_view text, std::size_t depth);

std::optional<std::string> full_name_of(const Scope& scope, const Instance* instance,
                                        std::string_view name, std::size_t depth) {
    const Tag* tag = scope.find(name);
    if (scope.kind != Scope::Kind::add_on || name_starts_with(name, "S:")) {
        return tag == nullptr ? std::string(name) : tag->full_name();
    }
    if (tag == nullptr || instance == nullptr || depth > limits::nesting) {
        return std::nullopt;
    }
    if (!tag->alias_for.empty()) {
        return rewrite_names(scope, instance, tag->alias_for, depth + 1);
    }
    if (!tag->is_reference) {
        return instance->tag + "." + tag->name;
    }
    const auto found = instance->references.find(name);
    return found == instance->references.end() ? std::nullopt : std::optional(found->second);
}

std::optional<std::string> rewrite_names(const Scope& scope, const Instance* instance,
                                         std::string_view text, std::size_t depth) {
    const Expression expression = parse_expression(text, whole(text), Dialect::ladder);
    std::string result;
    std::size_t copied = 0;
    for (const Expression* reference : references_in(expression)) {
        if (!reference->program.empty()) {
            continue;
        }
        const auto name = full_name_of(scope, instance, reference->name, depth);
        if (!name) {
            return std::nullopt;
        }
        const auto begin = static_cast<std::size_t>(reference->name.data() - text.data());
        result.append(text.substr(copied, begin - copied)).append(*name);
        copied = begin + reference->name.size();
    }
    return result.append(text.substr(copied));
}

// The operands of the site, if it calls the instruction `name`. In Structured Text they may go on
// over later lines.
std::vector<std::string> operands_of_call(const Executable& executable, const Site& site,
                                          std::string_view name) {
    const std::string_view start = executable.text_at(site.place);
    const TextPlace* place = std::get_if<TextPlace>(&site.place);
    if (site.instruction != nullptr || place == nullptr || !name_starts_with(start, name)) {
        return {};
    }
    const RoutineInfo& routine = executable.routines[executable.rungs[place->rung].routine];
    const auto lines = routine.source->rungs().subspan(place->rung - routine.first_rung);
    std::string text;
    constexpr std::size_t most_lines = 500; // More than any call has parameters.
    for (const model::Rung& line :
         lines.first(std::min(lines.size(), routine.is_text() ? most_lines : 1))) {
        text.append(line.text).append("\n");
    }
    Lexer lexer(text, {place->span.begin, whole(text).end},
                routine.is_text() ? Dialect::structured_text : Dialect::ladder);
    std::vector<std::string> operands;
    if (lexer.accept(name) && lexer.accept("(")) {
        do {
            operands.emplace_back(parse_expression(lexer).span.of(text));
        } while (lexer.accept(","));
    }
    return operands;
}

// The instance that a call names, as seen from `caller`.
Instance instance_of_call(const model::AddOn& add_on, const std::vector<std::string>& operands,
                          const Scope& scope, const Instance* caller) {
    Instance instance{with_full_names(scope, caller, operands.front())};
    std::size_t next = 1;
    for (const model::Tag& parameter : add_on.tags) {
        const bool is_reference = parameter.usage == model::Usage::in_out;
        if (is_reference && next < operands.size() && operands[next] != "0") {
            if (std::string name = with_full_names(scope, caller, operands[next]); !name.empty()) {
                instance.references.emplace(parameter.name, std::move(name));
            }
        }
        next += is_reference || parameter.required ? 1 : 0;
    }
    return instance;
}

// Adds the instance, or merges it with an earlier call of the same one.
void add_instance(std::vector<Instance>& all, Instance instance) {
    const auto known = std::ranges::find_if(
        all, [&](const Instance& each) { return same_name(each.tag, instance.tag); });
    if (known != all.end()) {
        ++known->calls;
        std::erase_if(known->references, [&](const auto& reference) {
            return !same_name(reference.second, instance.references[reference.first]);
        });
    } else if (!instance.tag.empty() && all.size() < most_listed_instances) {
        all.push_back(std::move(instance));
    }
}

// Finds the instances of each Add-On Instruction once.
class InstanceFinder {
  public:
    explicit InstanceFinder(const Executable& executable) : executable_(executable) {}

    const std::vector<Instance>& instances(const Scope& add_on) {
        // The entry is made first, so that an instruction which calls itself finds it empty.
        if (const auto [entry, is_new] = found_.try_emplace(add_on.name); !is_new) {
            return entry->second;
        }
        const auto source =
            std::ranges::find(executable_.project.add_ons, add_on.name, &model::AddOn::name);
        std::vector<Instance> all;
        for (const Site& site : executable_.sites) {
            try {
                add_calls(all, site, *source);
            } catch (const SourceError&) { // NOLINT(bugprone-empty-catch)
                // It is some other statement that starts with the same name.
            }
        }
        return found_[add_on.name] = std::move(all);
    }

  private:
    void add_calls(std::vector<Instance>& all, const Site& site, const model::AddOn& add_on) {
        const std::vector<std::string> operands = operands_of_call(executable_, site, add_on.name);
        if (operands.empty()) {
            return;
        }
        const Scope& scope = *executable_.routines[executable_.rungs[site.rung].routine].scope;
        if (scope.kind != Scope::Kind::add_on) {
            add_instance(all, instance_of_call(add_on, operands, scope, nullptr));
            return;
        }
        for (const Instance& caller : instances(scope)) {
            add_instance(all, instance_of_call(add_on, operands, scope, &caller));
        }
    }

    const Executable& executable_;
    NameMap<std::vector<Instance>> found_;
};

} // namespace

std::vector<Instance> instances_of(const Executable& executable, const Scope& add_on) {
    return InstanceFinder(executable).instances(add_on);
}

std::string with_full_names(const Scope& scope, const Instance* instance,
                            std::string_view operand) {
    try {
        return rewrite_names(scope, instance, operand, 0).value_or("");
    } catch (const SourceError&) {
        return "";
    }
}

} // namespace rungtime::ladder
