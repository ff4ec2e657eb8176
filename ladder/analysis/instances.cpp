// Finds each call of an Add-On Instruction, and follows nested calls outwards.
#include "ladder/analysis/instances.hpp"

#include "ladder/analysis/written_logic.hpp"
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

// The instance that a call names, as seen from `caller`.
Instance instance_of_call(const WrittenInstruction& call, const Scope& scope,
                          const Instance* caller) {
    const auto argument = [&](std::size_t i) {
        return with_full_names(scope, caller, call.operands[i].of(call.text));
    };
    Instance instance{argument(0)};
    for (std::size_t i = 1; i < call.parameters.size(); ++i) {
        const Tag* parameter = call.parameters[i];
        const std::string name = parameter != nullptr && parameter->is_reference ? argument(i) : "";
        if (!name.empty() && name != "0") {
            instance.references.emplace(parameter->name, name);
        }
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
    explicit InstanceFinder(const Executable& executable) : executable_(executable) {
        for (std::uint32_t i = 0; i < executable.routines.size(); ++i) {
            routines_.push_back(read_routine(executable, i));
        }
    }

    const std::vector<Instance>& instances(const Scope& add_on) {
        // The entry is made first, so that an instruction which calls itself finds it empty.
        if (const auto [entry, is_new] = found_.try_emplace(add_on.name); !is_new) {
            return entry->second;
        }
        std::vector<Instance> all;
        for (std::size_t i = 0; i < routines_.size(); ++i) {
            for (const WrittenInstruction& call : routines_[i].instructions) {
                if (call.add_on == &add_on && !call.operands.empty()) {
                    add_call(all, call, *executable_.routines[i].scope);
                }
            }
        }
        return found_[add_on.name] = std::move(all);
    }

  private:
    void add_call(std::vector<Instance>& all, const WrittenInstruction& call, const Scope& scope) {
        if (scope.kind != Scope::Kind::add_on) {
            add_instance(all, instance_of_call(call, scope, nullptr));
            return;
        }
        for (const Instance& caller : instances(scope)) {
            add_instance(all, instance_of_call(call, scope, &caller));
        }
    }

    const Executable& executable_;
    std::vector<WrittenRoutine> routines_;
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
