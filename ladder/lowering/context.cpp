// Sites, rung starts and the reporting of errors, which every language shares.
#include "ladder/lowering/context.hpp"

#include "ladder/lowering/script_logic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace rungtime::ladder {
namespace {

// Searching for a near name is slow, so it stops after this many unknown tags.
constexpr std::size_t most_suggestions = 200;

// Whether the text holds S:V, S:Z, S:N or S:C.
bool names_a_math_flag(std::string_view text) {
    for (std::size_t at = text.find(':', 1); at != std::string_view::npos && at + 1 < text.size();
         at = text.find(':', at + 1)) {
        if (upper(text[at - 1]) == 'S' &&
            std::string_view("VZNC").find(upper(text[at + 1])) != std::string_view::npos) {
            return true;
        }
    }
    return false;
}

} // namespace

RoutineContext::RoutineContext(Compilation& project, std::uint32_t index,
                               const LanguageRules& language, FrontEnd& owner)
    : compilation(project), out(project.out), routine_index(index), routine(out.routines[index]),
      rules(language), front_end(owner), emitter(out.code),
      binder(emitter, out.symbols, *routine.scope), rung_(routine.first_rung) {
    binder.inference = &project.inference;
    binder.is_logic = true;
    binder.may_lack_tags = out.project.partial;
    binder.family = out.family;
    binder.sees_all_programs = is_from_script(*routine.source);
}

void RoutineContext::set_rung(std::uint32_t rung) {
    rung_ = rung;
    binder.position = out.rungs[rung].source->position;
}

// Where the status flags last only within a rung, only one that reads them needs them cleared.
void RoutineContext::start_rung(std::string_view source) {
    emitter.when = when::always;
    emitter.emit(Opcode::rung, {}, rung_);
    if (!out.family->flags_outlast_the_rung && names_a_math_flag(source)) {
        emitter.emit(Opcode::clear_flags);
    }
}

bool RoutineContext::add_site(Span span, const Instruction* row,
                              const std::function<void()>& emit) {
    const bool failed_before = std::exchange(failed_, false);
    const std::uint32_t begin = emitter.here();
    emitter.site = static_cast<std::uint32_t>(out.sites.size());
    emitter.span = span;
    emitter.when = row == nullptr ? when::rung_true : row->when;
    emitter.release({});
    binder.saw_float = false;
    binder.compares_as_real = false;
    binder.in_expression = rules.takes_expressions;
    binder.suggests = compilation.unknown_tags < most_suggestions;
    const SourcePlace place = front_end.enter(span);
    out.sites.push_back({.rung = rung_, .place = place, .begin = begin, .instruction = row});

    attempt(emit);
    const auto is_integer = [](const Parameter& each) {
        return each.role == Role::mask || each.role == Role::integer_result;
    };
    compilation.inference.end_instruction(
        binder.saw_float, row != nullptr && std::ranges::any_of(row->parameters, is_integer));
    const bool succeeded = !failed_;
    if (!succeeded) {
        emitter.rewind(begin);
    }
    if (emitter.here() == begin) { // The debugger needs an operation to stop at.
        emitter.emit(Opcode::nothing);
    }
    out.sites.back().end = emitter.here();
    emitter.site = no_site;
    failed_ = failed_ || failed_before;
    return succeeded;
}

void RoutineContext::attempt(const std::function<void()>& action) {
    try {
        action();
    } catch (const SourceError& error) {
        report(error);
    }
}

void RoutineContext::report(const SourceError& error, std::string_view consequence) {
    if (error.severity != Severity::warning) {
        failed_ = true;
        ++failures_;
    }
    if (error.severity == Severity::error && ++compilation.errors_in_logic > limits::diagnostics) {
        throw std::length_error(
            fmt::format("checking stopped at the limit of {} errors", limits::diagnostics));
    }
    if (error.code == DiagnosticCode::unknown_tag) {
        binder.suggests = ++compilation.unknown_tags < most_suggestions;
    }
    const SourcePlace place = front_end.enter(error.span);
    const bool idle = front_end.is_idle_edit();
    compilation.containment.run(consequence.empty() ? rules.left_out : consequence, [&] {
        compilation.diagnostics.add(out.diagnostic_at(
            place, idle ? Severity::warning : error.severity,
            idle ? DiagnosticCode::idle_edit : error.code, error.what(), error.hint));
    });
}

void RoutineContext::reset_failures() {
    failed_ = false;
    failures_ = 0;
}

void RoutineContext::note_unconfirmed(Span span, std::string message, std::string hint) {
    const SourcePlace place = front_end.enter(span);
    std::vector<UnconfirmedRule>& noted = out.unconfirmed_rules;
    if (std::exchange(last_unconfirmed_rung_, rung_) != rung_ || noted.empty() ||
        noted.back().message != message) {
        noted.push_back({place, std::move(message), std::move(hint)});
    }
}

} // namespace rungtime::ladder
