// Rungs as they are typed in Studio 5000's editor.
#include "ladder/languages/rungs/studio_text.hpp"

#include <doctest/doctest.h>

namespace {

std::string neutral(std::string_view text) {
    namespace model = rungtime::ladder::model;
    model::Project project;
    project.add_ons.push_back({.name = "Valve",
                               .tags = {{.name = "Ask", .required = true},
                                        {.name = "Open"},
                                        {.name = "Data", .usage = model::Usage::in_out}}});
    project.programs.push_back({.name = "P", .routines = {{.name = "Sub"}}}); // SUB subtracts.
    return rungtime::ladder::to_neutral_text(text, project);
}

} // namespace

TEST_CASE("typed rung text gets brackets and commas") {
    CHECK(neutral("XIC Start OTE Motor") == "XIC(Start)OTE(Motor);");
    CHECK(neutral("  xic Start\r\n\tote Motor ;") == "XIC(Start)OTE(Motor);");
    CHECK(neutral("SOR BST XIC A NXB BST XIO B NXB BND BND NOP EOR") == "[XIC(A),[XIO(B),]]NOP();");
    CHECK(neutral("MOV -1.5 List[I + 1].X") == "MOV(-1.5,List[I + 1].X);");
    CHECK(neutral("CPT Sum \"A + B\" EQU Name 'a b'") == "CPT(Sum,A + B)EQU(Name,'a b');");
    CHECK(neutral("JSR Sub 1 In Out OTE Done") == "JSR(Sub,1,In,Out)OTE(Done);");
    CHECK(neutral("valve V1 Go Table OTE Done") == "Valve(V1,Go,Table)OTE(Done);");
}

TEST_CASE("a missing operand of typed rung text becomes a question mark") {
    CHECK(neutral("XIC OTE Motor") == "XIC(?)OTE(Motor);");
    CHECK(neutral("TON Delay 500") == "TON(Delay,500,?);");
    CHECK(neutral("JSR Sub") == "JSR(Sub,0);");
}

TEST_CASE("no word of typed rung text is dropped") {
    CHECK(neutral("XIC Start OET Motor") == "XIC(Start)OET(Motor);");
    CHECK(neutral("EQU Name 'open") == "EQU Name 'open");
    CHECK(neutral("XIC Start Stop") == "XIC(Start)Stop();");
    CHECK(neutral("SOR NOP EOR SOR AFI EOR") == "NOP();AFI();");
}

TEST_CASE("neutral rung text is left as it is") {
    for (const std::string text :
         {"XIC(A) OTE(B);", "XIC (A)OTE (B);", "[XIC(A) ,] NOP();", ";", "", "some other words"}) {
        CHECK(neutral(text) == text);
    }
}
