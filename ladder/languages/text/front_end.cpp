// Each statement, and each head of an IF, CASE or loop, runs as a rung that is always true. Prescan
// takes no jumps, so it passes once through every statement, as a controller's does.
#include "ladder/languages/text/front_end.hpp"

#include "ladder/languages/text/joined_lines.hpp"
#include "ladder/languages/text/parser.hpp"
#include "ladder/lowering/instructions.hpp"
#include "ladder/lowering/operands.hpp"
#include "ladder/types/predefined.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::ladder {
namespace {

constexpr std::uint32_t no_jump = UINT32_MAX;

class TextFrontEnd final : public FrontEnd {
  public:
    TextFrontEnd(Compilation& compilation, std::uint32_t routine)
        : context_(compilation, routine,
                   {.dialect = Dialect::structured_text,
                    .has_rung_condition = false,
                    .takes_expressions = true,
                    .sets_status_flags = compilation.out.family->structured_text_sets_flags,
                    .left_out = "this statement is left out"},
                   *this),
          emitter_(context_.emitter), binder_(context_.binder),
          lines_(context_.routine.source->rungs()) {
        binder_.on_fractional_division = [this](Span span) {
            context_.note_unconfirmed(
                span,
                "the sources disagree on whether Structured Text keeps the fraction when it "
                "divides two integers beside a REAL; here it does",
                "make one of them a REAL to keep it, or divide into a DINT first to drop it");
        };
    }

    void lower_routine() {
        context_.text = lines_.text;
        const ParsedText parsed = parse_statements(lines_.text);
        for (const SourceError& error : parsed.errors) {
            context_.report(error, parsed.is_damaged ? "this routine is left out" : "");
        }
        if (!parsed.is_damaged || !context_.compilation.containment.is_enabled()) {
            lower_block(parsed.statements);
        }
    }

    // The place is counted from the start of the line in which `span` begins.
    SourcePlace enter(Span span) override {
        const std::uint32_t line = lines_.line_at(span.begin);
        const std::uint32_t start = lines_.starts[line];
        context_.set_rung(context_.routine.first_rung + line);
        return TextPlace{context_.rung(),
                         {span.begin - start, std::max(span.begin, span.end) - start}};
    }

    void lower_jump(const Call& call) override {
        throw SourceError(call.name, DiagnosticCode::syntax, "Structured Text has no JMP",
                          "use IF, or EXIT in a loop");
    }

    void lower_label(const Call& /*call*/) override {} // Nothing can jump to it.

  private:
    static Shape truth() { return {&atomic_type(Scalar::boolean)}; }
    static Shape number() { return {&atomic_type(Scalar::dint)}; }

    // Starts a rung for the statement, or the head of a statement, at `span`.
    void start_statement(Span span) {
        enter(span);
        context_.out.rungs[context_.rung()].compiled = true;
        context_.start_rung(context_.text_of(span));
    }

    // Starts a rung with one site, whose operations `emit` emits. Gives false if that failed.
    bool add_statement(Span span, const std::function<void()>& emit) {
        start_statement(span);
        return context_.add_site(span, nullptr, emit);
    }

    // Emits a jump that can skip the IF, CASE or loop which follows, and gives its pc.
    std::uint32_t emit_skip() { return emit_jump(emitter_.here() + 1); }

    // Makes that jump skip the statement if one of its heads failed, and otherwise never run.
    void finish_skip(std::uint32_t skip, bool heads_are_sound) {
        if (heads_are_sound) {
            context_.out.code.ops[skip].when = when::never;
        } else {
            emitter_.land(skip);
        }
    }

    void lower_block(const Block& statements) {
        for (const Statement& each : statements) {
            lower_statement(each);
        }
    }

    void lower_statement(const Statement& statement) {
        using Kind = Statement::Kind;
        const Span span = statement.span;
        switch (statement.kind) {
        case Kind::assign:
        case Kind::assign_volatile:
            add_statement(span, [&] { lower_assignment(statement); });
            break;
        case Kind::call:
            start_statement(span);
            lower_instruction(context_, statement.call);
            break;
        case Kind::exit:
            add_statement(span, [&] {
                if (exits_.empty()) {
                    throw SourceError(span, DiagnosticCode::syntax, "EXIT is not inside a loop");
                }
                exits_.back().push_back(emit_jump());
            });
            break;
        case Kind::if_:
        case Kind::case_: lower_if_or_case(statement); break;
        default: lower_loop(statement);
        }
    }

    void lower_assignment(const Statement& statement) {
        const Expression& target = statement.expressions[0];
        const Expression& value = statement.expressions[1];
        const Place place = bind_writable(context_, target, {});
        const Term source = binder_.term(value, place.shape);
        binder_.infer_type_from(place, target, source);
        const bool zero_or_one = source.kind == Term::Kind::literal &&
                                 source.literal.kind != Literal::Kind::real &&
                                 (source.literal.integer == 0 || source.literal.integer == 1);
        if (place.shape.scalar() == Scalar::boolean && source.type != Scalar::boolean &&
            source.kind != Term::Kind::operation && !zero_or_one) {
            throw SourceError(value.span, DiagnosticCode::type,
                              fmt::format("{} cannot be stored in a BOOL", source.describe()),
                              "compare it, as in x <> 0");
        }
        binder_.assign(source, place, context_.result_flags());
        if (statement.kind == Statement::Kind::assign_volatile) {
            emitter_.when = when::prescan;
            const Place again = bind_writable(context_, target, {});
            binder_.assign(
                {.kind = again.shape.is_string() ? Term::Kind::string : Term::Kind::literal,
                 .span = target.span},
                again, Flags::untouched);
        }
    }

    // These two give the jump's pc, so that its target can be filled in later.
    std::uint32_t emit_jump_unless(const Term& condition) {
        if (!condition.is_scalar()) {
            throw SourceError(
                condition.span, DiagnosticCode::type,
                fmt::format("a condition is needed here, and this is {}", condition.describe()));
        }
        emitter_.emit(Opcode::jump_unless, {binder_.value(condition)});
        return emitter_.here() - 1;
    }

    std::uint32_t emit_jump(std::uint32_t target = 0) {
        emitter_.when = when::scanning;
        emitter_.emit(Opcode::jump, {}, target);
        return emitter_.here() - 1;
    }

    [[nodiscard]] Term combine(Operator op, Term left, Term right) const {
        const Span span = right.span;
        std::vector<Term> arguments;
        arguments.push_back(std::move(left));
        arguments.push_back(std::move(right));
        return binder_.operation(op, std::move(arguments), span);
    }

    // Whether the selector has one of the values that the arm lists.
    Term case_test(const Statement& statement, const Arm& arm) {
        const Term selector = binder_.term(statement.expressions.front(), number());
        std::vector<Term> ranges;
        for (std::size_t i = 0; i < arm.tests.size(); i += 2) {
            Term low = binder_.term(arm.tests[i]);
            if (arm.tests[i].span.begin == arm.tests[i + 1].span.begin) {
                ranges.push_back(combine(Operator::equal, selector, std::move(low)));
            } else {
                ranges.push_back(combine(
                    Operator::logical_and,
                    combine(Operator::greater_equal, selector, std::move(low)),
                    combine(Operator::less_equal, selector, binder_.term(arm.tests[i + 1]))));
            }
        }
        // Joining neighbours keeps the tree shallow, however many values an arm lists.
        for (std::size_t width = 1; width < ranges.size(); width *= 2) {
            for (std::size_t i = 0; i + width < ranges.size(); i += 2 * width) {
                ranges[i] = combine(Operator::logical_or, std::move(ranges[i]),
                                    std::move(ranges[i + width]));
            }
        }
        return std::move(ranges.front());
    }

    // If any test cannot be run, the whole statement is left out: running its ELSE would be a
    // guess.
    void lower_if_or_case(const Statement& statement) {
        const bool is_case = statement.kind == Statement::Kind::case_;
        const std::uint32_t skip = emit_skip();
        std::vector<std::uint32_t> to_end;
        bool heads_are_sound = true;
        for (const Arm& arm : statement.arms) {
            std::uint32_t to_next = no_jump;
            if (!arm.tests.empty() && (heads_are_sound || !is_case)) {
                heads_are_sound &= add_statement(arm.span, [&] {
                    to_next = emit_jump_unless(is_case ? case_test(statement, arm)
                                                       : binder_.term(arm.tests.front(), truth()));
                });
            }
            lower_block(arm.body);
            if (&arm != &statement.arms.back()) {
                to_end.push_back(emit_jump());
            }
            if (to_next != no_jump) {
                emitter_.land(to_next);
            }
        }
        for (const std::uint32_t from : to_end) {
            emitter_.land(from);
        }
        finish_skip(skip, heads_are_sound);
    }

    void lower_loop(const Statement& statement) {
        using Kind = Statement::Kind;
        const Arm& arm = statement.arms.front();
        const std::vector<Expression>& parts = statement.expressions;
        const auto step_size = [&] {
            return parts.size() > 3 ? binder_.term(parts[3], number())
                                    : Term{.literal = Literal::of(1)};
        };
        const std::uint32_t skip = emit_skip();
        bool heads_are_sound = true;
        const auto head = [&](const std::function<void()>& body) {
            if (heads_are_sound) {
                heads_are_sound = add_statement(arm.span, body);
            }
        };
        exits_.emplace_back();
        if (statement.kind == Kind::for_) {
            head([&] {
                const Place index = bind_writable(context_, parts[0], number());
                binder_.assign(binder_.term(parts[1], number()), index, Flags::untouched);
            });
        }
        const std::uint32_t top = emitter_.here();
        if (statement.kind == Kind::for_) {
            head([&] {
                // The three are joined in a sum only to check that each is a number.
                const Term within = combine(Operator::add,
                                            combine(Operator::add, binder_.term(parts[0]),
                                                    binder_.term(parts[2], number())),
                                            step_size());
                const std::vector<Term>& sum = within.arguments;
                emitter_.emit(Opcode::loop_test,
                              {binder_.value(sum[0].arguments[0]),
                               binder_.value(sum[0].arguments[1]), binder_.value(sum[1])});
                exits_.back().push_back(emitter_.here() - 1);
            });
        } else if (statement.kind == Kind::while_) {
            head([&] {
                exits_.back().push_back(emit_jump_unless(binder_.term(arm.tests.front(), truth())));
            });
        }
        lower_block(arm.body);
        if (statement.kind == Kind::for_) {
            head([&] {
                const Term index = binder_.term(parts[0]);
                binder_.assign(combine(Operator::add, index, step_size()), index.place,
                               Flags::untouched);
            });
        }
        if (statement.kind == Kind::repeat) {
            head([&] {
                context_.out.code.ops[emit_jump_unless(binder_.term(arm.tests.front(), truth()))]
                    .argument = top;
            });
        } else {
            emit_jump(top);
        }
        for (const std::uint32_t from : exits_.back()) {
            emitter_.land(from);
        }
        exits_.pop_back();
        finish_skip(skip, heads_are_sound);
    }

    RoutineContext context_;
    Emitter& emitter_;
    Binder& binder_;
    JoinedLines lines_;
    std::vector<std::vector<std::uint32_t>> exits_; // For each open loop, the jumps that leave it.
};

} // namespace

void lower_structured_text(Compilation& compilation, std::uint32_t routine) {
    TextFrontEnd(compilation, routine).lower_routine();
}

} // namespace rungtime::ladder
