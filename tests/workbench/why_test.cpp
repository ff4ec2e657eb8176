// What `why` says of Structured Text, subscripts, calls and logic that is left out. Each expected
// cause is worked out from the logic in plant.L5X, or in the test.
#include "ladder/source/text.hpp"
#include "projects.hpp"
#include "tools/workbench/debug/console.hpp"

#include <sstream>

using namespace rungtime;
using namespace rungtime::tests;

namespace {

// What the debugger prints for those lines, which are separated by '|'.
doctest::String debugged(const std::string& l5x, const std::string& lines) {
    tools::Planner planner;
    planner.provide("p.L5X", l5x);
    const tools::Defaults defaults{.project = "p.L5X", .skip_unsupported = true};
    tools::Plan plan = planner.plan("", {}, 0, defaults);
    REQUIRE(plan.errors.empty());
    std::string shown;
    const auto print = [&](std::string_view text) { shown += text; };
    tools::DebugConsole console(planner, defaults, std::move(plan),
                                {print, print, [] { return false; }});
    std::istringstream input(lines);
    for (std::string line; std::getline(input, line, '|');) {
        console.execute(line);
    }
    REQUIRE_MESSAGE(!console.had_mistake, shown);
    return text(shown);
}

doctest::String in_plant(const std::string& lines) {
    return debugged(ladder::read_file(RUNGTIME_SOURCE_DIR "/tests/workbench/plant.L5X", 1U << 20U),
                    lines);
}

// `routines` are those of the program P, whose main routine is Main.
doctest::String in_routines(const std::string& routines, const std::string& lines) {
    return debugged(
        controller("<Tags>" + tag("A", "BOOL") + tag("B", "BOOL") + tag("Q", "BOOL") +
                   tag("N", "DINT") + tag("K", "DINT") +
                   "</Tags><Programs><Program Name='P' MainRoutineName='Main'><Routines>" +
                   routines + "</Routines></Program></Programs>"),
        lines);
}

doctest::String in_statements(const std::vector<std::string>& source, const std::string& lines) {
    return in_routines(text_routine("Main", source), lines);
}

} // namespace

TEST_CASE("why shows descriptions, operand comments and alias targets") {
    CHECK(in_plant("scan 3|why Horn") ==
          "Horn = 0\n"
          "  (alias for Outputs.3; Warns of a start)\n"
          "  Horn has had this value from the start\n"
          "  OTE(Horn) in Line/Main, rung 0 has no power\n"
          "    XIC(Guard) blocked: Guard = 0 (alias for Inputs.1; Guard Doors Closed)\n"
          "      Guard has had this value from the start\n");
}

TEST_CASE("why names the part of a COP's source that went into the value") {
    const std::string l5x = project(
        tag("From", "DINT", "", "Dimensions='6'") + tag("To", "DINT", "", "Dimensions='6'") +
            tag("Words", "INT", "", "Dimensions='6'") + tag("Longs", "DINT", "", "Dimensions='2'") +
            tag("T", "TIMER") + tag("U", "TIMER"),
        {"COP(From[1],To[0],4)COP(Words[0],Longs[0],2)COP(T,U,1);"});
    const std::string set = "set From[4] = 9|set Words[3] = 1|set T.PRE = 7|scan|";
    CHECK(debugged(l5x, set + "why To[3]") ==
          has("read: From[4] = 9\n      From[4] was changed by 'set From[4] = 9'"));
    CHECK(debugged(l5x, set + "why To[2]") == has("read: From[3] = 0\n"));
    CHECK(debugged(l5x, set + "why To[3].0") == has("read: From[4] = 9\n"));
    CHECK(debugged(l5x, set + "why Longs[1]") == has("read: Words[2] = 0, Words[3] = 1\n"));
    CHECK(debugged(l5x, set + "why U.PRE") == has("read: T.PRE = 7\n"));
}

TEST_CASE("why follows an MCR zone that is off to the contact that turned it off") {
    const std::string zone = routine("Main", {"XIO(A)MCR();", "XIO(B)OTE(Q);", "MCR();"});
    const std::string cause = "because MCR() in P/Main, rung 0 has no power\n"
                              "    XIO(A) blocked: A = 1\n";
    CHECK(in_routines(zone, "set A = 1|scan|why Q") == has(cause.c_str()));
    CHECK(in_routines(zone, "scan|set A = 1|scan|why Q") ==
          has(("at 1 ms, scan 2\n    it lies in an MCR zone that is off, " + cause).c_str()));
}

TEST_CASE("why gives the conditions that let an assignment run, with the values that they saw") {
    const std::vector<std::string> source = {"IF A THEN N := 1;", "ELSIF B THEN B := 0; N := 2;",
                                             "END_IF;"};
    CHECK(in_statements(source, "set B = 1|scan|why N") ==
          has("  N was changed by N := 2 in P/Main, line 1, at 0 ms, scan 1\n"
              "    IF A THEN was false: A = 0\n"
              "      A has had this value from the start\n"
              "    ELSIF B THEN was true: B = 1\n"
              "      B was changed by 'set B = 1'"));
    CHECK(in_statements(source, "set A = 1|scan|why N") ==
          has("  N := 2 in P/Main, line 1 did not run\n    IF A THEN was true: A = 1\n"));
}

TEST_CASE("why gives the arm of a CASE") {
    const std::vector<std::string> source = {"CASE K OF 1: N := 5; 2..4: N := 6;",
                                             "ELSE N := 7; END_CASE;"};
    const doctest::String third = in_statements(source, "set K = 3|scan|why N");
    CHECK(third == has("scan 1\n    CASE K OF chose the arm 2..4: K = 3\n"));
    CHECK(third == has("line 0 did not run\n    CASE K OF did not choose the arm 1: K = 3\n"));
    CHECK(in_statements(source, "scan|why N") ==
          has("scan 1\n    CASE K OF chose its ELSE: K = 0"));
}

TEST_CASE("A loop is the reason only if it made no pass") {
    const std::vector<std::string> source = {"K := 0; WHILE K < N DO K := K + 1;",
                                             "IF A THEN Q := 1; END_IF; END_WHILE;"};
    CHECK(in_statements(source, "scan|why Q") == has("WHILE K < N DO made no pass: K = 0, N = 0"));
    CHECK(in_statements(source, "set N = 2|scan|why Q") ==
          has("did not run\n    IF A THEN was false: A = 0\n"));
}

TEST_CASE("An assignment that runs is followed through all of its lines") {
    CHECK(in_statements({"Q := A AND", "B;"}, "set A = 1|scan|why Q") ==
          has("  Q := A AND B in P/Main, line 0 ran\n    Q := A AND B read: A = 1, B = 0\n"));
    CHECK(in_statements({"Q := NOT A;", "Q := 0;"}, "scan|why Q") ==
          has("Q := NOT A in P/Main, line 0 ran, and something after it changed the value"));
}

TEST_CASE("why picks the pass of a loop whose subscript selects the bit") {
    const std::string run = "set Auto = 1|set Faults[1] = 1|scan 3|";
    CHECK(in_plant(run + "why Lamps[2]") ==
          has("IF Faults[i] THEN was false: Faults[2] = 0, i = 2"));
    CHECK(in_plant(run + "why Lamps[1]") == has("Faults[1] was changed by 'set Faults[1] = 1'"));
    CHECK(in_plant("set Which = 3|scan|why Tanks[2].Limit") ==
          has("rung 4 selects Tanks[3].Limit instead\n"
              "    MOV(Pace,Tanks[Which].Limit) read: Which = 3\n"));
    CHECK(in_routines(routine("Main", {"XIC(A)OTE(N.[K]);"}), "set K = 5|scan|why N.5") ==
          has("OTE(N.[K]) in P/Main, rung 0 has no power\n    XIC(A) blocked: A = 0"));
}

TEST_CASE("why goes into the instance that writes, and out through its parameters") {
    // Outlet is scanned last, and is open. Its flows must not be taken for those of Inlet.
    const doctest::String off = in_plant("set Want_B = 1|scan 3|why Open_A");
    CHECK(off == has("the call copied Open to Open_A: Inlet.Open = 0\n"));
    CHECK(off == has("OTE(Open) in Valve/Logic, rung 0 of Inlet has no power\n"
                     "        XIC(Ask) blocked: Ask = 0\n"));
    CHECK(off == has("the call passed Want_A to Ask: Want_A = 0\n"));
    const doctest::String filled =
        in_plant("set Speed = 1|scan|set Want_A = 1|scan|why Tanks[0].Level");
    CHECK(filled == has("in Filler/Logic, line 1 of Inlet.Fill, at 1 ms, scan 2\n"));
    CHECK(filled == has("Want_A was changed by 'set Want_A = 1'"));
    CHECK(filled == has("the connection read: Speed = 1\n"));
    CHECK(in_plant("set Want_A = 1|scan|why Open_A") == has("the call passed Want_A to Ask"));
}

TEST_CASE("A coil that is no longer scanned is not said to be true") {
    CHECK(in_routines(routine("Main", {"XIO(A)JSR(Sub,0);"}) + routine("Sub", {"OTE(Q);"}),
                      "scan|set A = 1|set Q = 0|scan|why Q") ==
          has("OTE(Q) in P/Sub, rung 0 is not scanned, because JSR(Sub,0) in P/Main, rung 0 has no "
              "power\n    XIO(A) blocked: A = 1\n"));
    CHECK(in_routines(routine("Main", {"XIO(A)JMP(End);", "OTE(Q);", "LBL(End)NOP();"}),
                      "scan|why Q") ==
          has("rung 1 was skipped by JMP(End) in P/Main, rung 0\n    XIO(A) passed: A = 0\n"));
}

TEST_CASE("A comparison shows the value that it saw, though its rung has changed it since") {
    CHECK(in_routines(routine("Main", {"EQU(N,0)MOV(7,N)OTL(Q);"}), "scan|why Q") ==
          has("EQU(N,0) passed: N = 0\n      N has had this value from the start\n"));
}

TEST_CASE("The controller's flags, and forced bits, are not said to have kept their values") {
    CHECK(in_plant("set Outputs = 1|scan 2|why Outputs.0") ==
          has("XIC(S:FS) passed: S:FS = 1\n      S:FS is on only during a program's first scan\n"));
    CHECK(in_routines(routine("Main", {"SUB(N,1,N)XIC(S:N)OTE(Q);"}), "scan|why Q") ==
          has("S:N = 1\n      S:N is a status flag"));
    CHECK(in_routines(routine("Main", {"OTE(A);", "XIC(A)OTE(Q);"}), "force A = 0|scan|why Q") ==
          has("      It is forced, so logic cannot change it.\n"));
}

TEST_CASE("why says when logic that is left out may be the cause") {
    CHECK(in_plant("scan|why Homed") ==
          has("OTL(Homed) in Line/Main, rung 9 is left out of this run, and may be the cause"));
    CHECK(in_routines(routine("Main", {"MSO(N,K)JSR(Sub,0);"}) + routine("Sub", {"OTE(Q);"}),
                      "scan|why Q") == has("because JSR(Sub,0) in P/Main, rung 0 is left out"));
    CHECK(in_routines(routine("Main", {"XIC(A)OTE(Q);"}) + "<Routine Name='Mix' Type='FBD'/>",
                      "scan|why Q") ==
          has("left out of this run may be the cause: P/Mix (a function block diagram).\n"));
}

TEST_CASE("why and find say that a partial export may lack the writer") {
    std::string l5x = project(tag("A", "BOOL") + tag("Q", "BOOL"), {"XIC(A)OTE(Q);"});
    CHECK(debugged(l5x, "find Q") == "Q\n  write       P/Main, rung 0  OTE(Q)\n");
    l5x.insert(l5x.find('>'), " TargetType='Program'");
    CHECK(debugged(l5x, "scan|why Q") == has("whose rest may be the cause"));
    CHECK(debugged(l5x, "find Q") == has("There may be more in the rest of the project"));
}

TEST_CASE("find works in the debugger, with the names of the place where it is paused") {
    CHECK(in_plant("find Guard") == has("read        Line/Main, rung 0  XIC(Guard)\n"));
    CHECK(in_plant("break Valve/Logic:0|continue|find Locked") == has("\nValve.Locked\n"));
    CHECK(in_plant("find Guard --json") == has(R"("instruction":"XIC")"));
    CHECK(in_plant("find --text --json zebra") == "[]\n");
    CHECK(in_plant("find --text \"doors closed\"") == "tag Inputs.1: Guard Doors Closed\n");
    CHECK(in_plant("find Spare") == "Spare\nno logic uses 'Spare'\n");
}
