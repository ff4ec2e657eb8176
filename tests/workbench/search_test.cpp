// The cross reference and the search of text. What is expected is read off plant.L5X, or off the
// rungs in the test, with the sizes of the types.
#include "projects.hpp"
#include "tools/workbench/search/report.hpp"

#include <fmt/format.h>

using namespace rungtime;
using namespace rungtime::tests;

namespace {

const ladder::Executable& searched_plant() {
    static const ladder::Compiled plant =
        ladder::load_path(RUNGTIME_SOURCE_DIR "/tests/workbench/plant.L5X");
    REQUIRE(plant.diagnostics.count(ladder::Severity::error) == 0);
    return *plant.executable;
}

// A line for each use: "write Line/Main:0 OTE Horn", with "@INSTANCE" after the rung, and then "?"
// if it is only possible and "!" if it does not run.
std::string uses_in(const ladder::Executable& executable, std::string_view name,
                    const tools::NameContext& context = {}) {
    const tools::FoundUses found = find_uses(ladder::CrossReference(executable), name, context);
    std::string list = found.problem;
    for (const tools::FoundThing& thing : found.things) {
        for (const tools::FoundUse& use : thing.uses) {
            const tools::LogicPlace& at = use.place;
            list += fmt::format("{} {}{}{} {} {}{}{}\n", name_of(use.access), at.routine,
                                at.rung ? fmt::format(":{}", *at.rung) : "",
                                at.instance.empty() ? "" : "@" + at.instance, use.instruction,
                                use.operand, use.is_possible ? "?" : "", use.runs ? "" : "!");
        }
    }
    return list;
}

std::string uses(std::string_view name) { return uses_in(searched_plant(), name); }

// The same for a small project of its own, which may have mistakes.
std::string uses_in(const std::string& l5x, std::string_view name) {
    return uses_in(*load(l5x).executable, name);
}

std::string some_tags() {
    return tag("A", "BOOL") + tag("B", "BOOL") + tag("N", "DINT") + tag("C", "CONTROL") +
           tag("List", "DINT", "", "Dimensions='8'");
}

std::string with_routines(const std::string& routines) {
    return controller("<Tags>" + some_tags() +
                      "</Tags><Programs><Program Name='P' MainRoutineName='Main'><Routines>" +
                      routines + "</Routines></Program></Programs>");
}

std::string add_on(const std::string& name, const std::string& parameters,
                   const std::vector<std::string>& rungs, const std::string& locals = "") {
    return "<AddOnInstructionDefinition Name='" + name + "'><Parameters>" + parameters +
           "</Parameters><LocalTags>" + locals + "</LocalTags><Routines>" +
           routine("Logic", rungs) + "</Routines></AddOnInstructionDefinition>";
}

std::string matches(std::string_view wanted, bool in_names = false) {
    return to_text(tools::find_text(searched_plant(), wanted, in_names));
}

} // namespace

TEST_CASE("find sees through an alias both ways, and a write of the word writes its bit") {
    const std::string horn = "write Line/Main:0 OTE Horn\nwrite Line/Main:1 CLR Outputs\n";
    CHECK(uses("horn") == horn);
    CHECK(uses("Outputs.3") == horn);
    CHECK(uses("Outputs") == horn);
    CHECK(uses("Outputs.4") == "write Line/Main:1 CLR Outputs\n");
    CHECK(uses("Inputs.1") == "read Line/Main:0 XIC Guard\n");
    CHECK(uses("Inputs.2") == "no logic uses 'Inputs.2'");
}

TEST_CASE("A computed subscript may use its member of any element, and no other member") {
    CHECK(uses("Tanks[3].Limit") == "write Line/Main:4 MOV Tanks[Which].Limit?\n");
    CHECK(uses("Tanks[3].Level") == "no logic uses 'Tanks[3].Level'");
    CHECK(uses("Which") == "read Line/Main:4 MOV Which\n");
}

TEST_CASE("A copy uses just its range, counted in elements of the destination") {
    CHECK(uses("Log[1]") == "no logic uses 'Log[1]'");
    CHECK(uses("Log[4].31") == "write Line/Main:5 COP Log[2]\n");
    CHECK(uses("Log[5]") == "no logic uses 'Log[5]'");
    CHECK(uses("Words[5]") == "read Line/Main:5 COP Words[0]\n"); // Three DINTs are six INTs.
    CHECK(uses("Words[6]") == "no logic uses 'Words[6]'");
    CHECK(uses("Log[9]") == "read Line/Main:5 AVE Log[6]?\n");
}

TEST_CASE("Each file instruction reads or writes its array as its manual says") {
    const auto list = [](const std::string& rung) {
        return uses_in(project(some_tags(), {rung}), "List[5]");
    };
    CHECK(list("FLL(0,List[2],N);") == "write P/Main:0 FLL List[2]?\n");
    CHECK(list("CPS(List[0],List[4],2);") == "write P/Main:0 CPS List[4]\n");
    CHECK(list("SQO(List[0],255,N,C,?,?);") == "read P/Main:0 SQO List[0]?\n");
    CHECK(list("SQL(List[0],N,C,?,?);") == "write P/Main:0 SQL List[0]?\n");
    CHECK(list("BSL(List[0],C,A,?);") == "read-write P/Main:0 BSL List[0]?\n");
    CHECK(list("FAL(C,?,?,ALL,List[C.POS],N);") == "write P/Main:0 FAL List[C.POS]?\n");
    CHECK(list("GSV(WallClockTime,,DateTime,List[0]);") == "write P/Main:0 GSV List[0]\n");
    CHECK(list("SIZE(List,0,N);") == "read P/Main:0 SIZE List\n");
}

TEST_CASE("BTD and MVM write only their own bits, and no instruction writes its preset") {
    const std::string l5x = project(some_tags() + tag("T", "TIMER"),
                                    {"BTD(List[0],0,N,8,4);", "MVM(List[0],16#0801,N);",
                                     "TON(T,?,?)RES(T)RES(C);", "MOV(5,T.PRE)BSL(List[0],C,A,?);"});
    CHECK(uses_in(l5x, "N.7") == "no logic uses 'N.7'");
    CHECK(uses_in(l5x, "N.8") == "read-write P/Main:0 BTD N\n");
    CHECK(uses_in(l5x, "N.11") == "read-write P/Main:0 BTD N\nread-write P/Main:1 MVM N\n");
    CHECK(uses_in(l5x, "N.12") == "no logic uses 'N.12'");
    CHECK(uses_in(l5x, "N.0") == "read-write P/Main:1 MVM N\n");
    CHECK(uses_in(l5x, "T.PRE") == "write P/Main:3 MOV T.PRE\nread P/Main:2 TON T\n");
    CHECK(uses_in(l5x, "T.ACC") == "read-write P/Main:2 TON T\nread-write P/Main:2 RES T\n");
    CHECK(uses_in(l5x, "C.LEN") == "read P/Main:3 BSL C\n");
}

TEST_CASE("A message writes what it receives, and reads what it sends") {
    CHECK(uses("Words[2]") == "read Line/Main:5 COP Words[0]\n");
    CHECK(uses("Words[4]") == "write Line/Main:6 MSG Poll\nread Line/Main:5 COP Words[0]\n");
    CHECK(uses("MBTU_MB_4xx[7]") == "read Line/Main:6 MSG Push\n");
    CHECK(uses("MBTU_MB_4xx[8]") == "no logic uses 'MBTU_MB_4xx[8]'");
}

TEST_CASE("A message that no device here answers still has its data, inside a call too") {
    const auto list = [](const std::string& type) {
        return uses_in(
            project(
                some_tags() + tag("S", "Send") +
                    tag("M", "MESSAGE",
                        "<Data Format='Message'><MessageParameters MessageType='CIP Data Table " +
                            type + "' LocalElement='List[2]'/></Data>"),
                {"Send(S,M);"},
                "<AddOnInstructionDefinitions>" +
                    add_on("Send", "<Parameter Name='It' DataType='MESSAGE' Usage='InOut'/>",
                           {"MSG(It);"}) +
                    "</AddOnInstructionDefinitions>"),
            "List[3]");
    };
    CHECK(list("Read") == "write Send/Logic:0@S MSG It?\n");
    CHECK(list("Write") == "read Send/Logic:0@S MSG It?\n");
}

TEST_CASE("Parameters of subroutines and of programs are read and written where they are passed") {
    CHECK(uses("Doubled") == "write Line/Main:7 JSR Doubled\nread Line/Sequence:4 := Doubled\n");
    CHECK(uses("Given") == "write Line/Twice:0 SBR Given\nwrite Line/Twice:0 MUL Given\n"
                           "read Line/Twice:0 MUL Given\nread Line/Twice:0 RET Given\n");
    CHECK(uses("Program:Line.Pace").starts_with("write Line connection \\Line.Pace\nread"));
    CHECK(uses("Speed").ends_with("write Line/Sequence:3 := Speed\nread Line connection Speed\n"));
}

TEST_CASE("An InOut argument is followed into nested Add-On Instructions") {
    CHECK(uses("Tanks[1].Level") == "read-write Line/Main:3 Valve Tanks[1]\n"
                                    "read-write Valve/Logic:1@Outlet Filler Feeds\n"
                                    "write Filler/Logic:1@Outlet.Fill := Vessel.Level\n"
                                    "read Filler/Logic:0@Outlet.Fill IF Vessel.Level\n"
                                    "read Filler/Logic:1@Outlet.Fill := Vessel.Level\n");
    // Nothing inside writes this member, so the calls only read it.
    CHECK(uses("Tanks[0].Limit") == "write Line/Main:4 MOV Tanks[Which].Limit?\n"
                                    "read Line/Main:2 Valve Tanks[0]\n"
                                    "read Valve/Logic:1@Inlet Filler Feeds\n"
                                    "read Filler/Logic:0@Inlet.Fill IF Vessel.Limit\n");
}

TEST_CASE("A member of an instance is used by the call, and by the logic that runs for it") {
    CHECK(uses("Open_B") == "write Line/Main:3 Valve Open_B\n");
    CHECK(uses("Inlet.Ask") ==
          "read-write Line/Main:2 Valve Inlet\nread Valve/Logic:0@Inlet XIC Ask\n");
    CHECK(uses("Inlet.Locked") ==
          "read Line/Main:2 Valve Inlet\nread Valve/Logic:0@Inlet XIO Locked\n");
}

TEST_CASE("A tag of an Add-On Instruction is found in all instances, or in one") {
    const std::string all = "read-write Line/Main:2 Valve Inlet\n"
                            "read-write Line/Main:3 Valve Outlet\n"
                            "read Valve/Logic:0 XIC Ask\n";
    CHECK(uses("Valve.Ask") == all);
    CHECK(uses("Ask") == all);
    CHECK(uses_in(searched_plant(), "Ask", {&searched_plant().symbols.add_ons[1], "Outlet"}) ==
          uses("Outlet.Ask"));
}

TEST_CASE("An InOut array is as long as the array that is passed") {
    const std::string l5x = project(
        tag("Z", "Zero") + tag("Two", "Pair"), {"Zero(Z,Two.First);"},
        "<DataTypes><DataType Name='Pair'><Members><Member Name='First' DataType='DINT' "
        "Dimension='3'/><Member Name='Second' DataType='DINT'/></Members></DataType></DataTypes>"
        "<AddOnInstructionDefinitions>" +
            add_on("Zero", "<Parameter Name='All' DataType='DINT' Dimensions='1' Usage='InOut'/>",
                   {"CLR(All[1]);", "CLR(All[k]);"}, "<LocalTag Name='k' DataType='DINT'/>") +
            "</AddOnInstructionDefinitions>");
    const std::string call = "read-write P/Main:0 Zero Two.First\n";
    const std::string any = "write Zero/Logic:1@Z CLR All[k]?\n";
    CHECK(uses_in(l5x, "Two.First[1]") == call + "write Zero/Logic:0@Z CLR All[1]\n" + any);
    CHECK(uses_in(l5x, "Two.First[2]") == call + any);
    CHECK(uses_in(l5x, "Two.Second") == "no logic uses 'Two.Second'");
}

TEST_CASE("Calls that multiply without end stop at a limit, and the answer says so") {
    const std::string parameter = "<Parameter Name='X' DataType='DINT' Usage='InOut'/>";
    std::string definitions = add_on("L0", parameter, {"CLR(X);"});
    for (int level = 1; level <= 12; ++level) {
        definitions += add_on(fmt::format("L{}", level), parameter,
                              std::vector<std::string>(10, fmt::format("L{}(In,X);", level - 1)),
                              fmt::format("<LocalTag Name='In' DataType='L{}'/>", level - 1));
    }
    const ladder::Compiled compiled = load(
        project(some_tags() + tag("Top", "L12"), {"L12(Top,N);", "CLR(N);"},
                "<AddOnInstructionDefinitions>" + definitions + "</AddOnInstructionDefinitions>"));
    const std::string report =
        to_text(tools::find_uses(ladder::CrossReference(*compiled.executable), "N"));
    CHECK(text(report) == has("the search stopped at its limit"));
    CHECK(text(report) == has("CLR(N)"));
}

TEST_CASE("Routines and instructions are listed by their calls") {
    CHECK(uses("twice") == "call Line/Main:7 JSR Twice\n");
    CHECK(uses("Line/Main") == "call Line main routine Main\n");
    CHECK(uses("Valve") == "call Line/Main:2 Valve Inlet\ncall Line/Main:3 Valve Outlet\n");
    CHECK(uses("MAH") == "call Line/Main:9 MAH Axis!\n");
    CHECK(uses("MOVE") == "call Line/Main:4 MOV Pace\n");
}

TEST_CASE("Structured Text's heads and assignments are uses, each on its own line") {
    CHECK(uses("Step") == "write Line/Sequence:1 := Step\nread Line/Sequence:0 CASE Step\n");
    CHECK(uses("i") == "read-write Line/Sequence:6 FOR i\nread Line/Sequence:7 IF i\n"
                       "read Line/Sequence:7 := i\n");
    CHECK(uses("Want_B").ends_with("read Line/Sequence:3 ELSIF Want_B\n"));
}

TEST_CASE("A rung that cannot run is read from its text") {
    CHECK(uses("Homed") == "write Line/Main:9 OTL Homed!\n");
    CHECK(uses("Log[8]") == "write Line/Main:9 FLL Log[8]!\nread Line/Main:5 AVE Log[6]?\n");
    CHECK(uses("Axis") == "read-write Line/Main:9 MAH Axis?!\n");
}

TEST_CASE("So is logic with a mistake, even one that cannot be parsed") {
    for (const std::string rung : {"XIC(Typo)OTE(B);", "[XIC(A)OTE(B);", "XIC(A)OTE(B;",
                                   "XIC(A))OTE(B)", "MOV('x,N)OTE(B);", "XIC(A.)OTE(B);"}) {
        CAPTURE(rung);
        CHECK(uses_in(project(some_tags(), {rung}), "B") == "write P/Main:0 OTE B!\n");
    }
    CHECK(uses_in(project(some_tags(), {"CLR(List[Typo]);"}), "List[2]") ==
          "write P/Main:0 CLR List[Typo]?!\n");
    const auto in_text = [](const std::vector<std::string>& lines) {
        return uses_in(with_routines(text_routine("Main", lines)), "N");
    };
    CHECK(in_text({"N := 1;", "N := 2 +;"}) == "write P/Main:0 := N\nwrite P/Main:1 := N!\n");
    CHECK(in_text({"IF A THEN", "N := 1; // N"}) == "write P/Main:1 := N!\n");
    CHECK(in_text({"IF Typo THEN N := 1; END_IF;"}) == "write P/Main:0 := N!\n");
}

TEST_CASE("The answer names the logic that cannot be read, if that can reach the tag") {
    const ladder::Compiled compiled =
        load(controller("<Tags>" + some_tags() +
                        "</Tags><Programs><Program Name='P'><Routines><Routine Name='Mix' "
                        "Type='FBD'/></Routines></Program><Program Name='Q'><Tags>" +
                        tag("Own", "BOOL") + tag("A", "BOOL") + "</Tags></Program></Programs>"));
    const ladder::CrossReference index(*compiled.executable);
    CHECK(to_text(tools::find_uses(index, "A")) ==
          "A\n  There may be more in logic that cannot be read: P/Mix (a function block diagram).\n"
          "  In the program Q, this name means Program:Q.A instead.\n");
    CHECK(to_text(tools::find_uses(index, "Own")) == "Program:Q.Own\n");
}

TEST_CASE("A name that means nothing gets a suggestion") {
    CHECK(uses("Hron") ==
          "no tag, routine or Add-On Instruction is named 'Hron'; did you mean 'Horn'?");
    CHECK(uses("Tanks[0].Levl") == "a Tank has no member 'Levl'; did you mean 'Level'?");
    CHECK(uses("") == "no tag, routine or Add-On Instruction is named ''");
}

TEST_CASE("A search of text ignores letter case and line breaks") {
    CHECK(matches("guard  DOORS") == "tag Inputs.1: Guard Doors Closed\n");
    CHECK(matches("horn while") ==
          "Line/Main, rung 0, comment: Sound the horn while the guard is shut.\n");
    CHECK(matches("liquid") == "data type Tank.Level: Height of the liquid\n");
    CHECK(matches("pace + doubled") ==
          "Line/Sequence, line 3: ELSIF Want_B THEN Speed := Pace + Doubled; END_IF;\n");
    CHECK(matches("spare").empty());
    CHECK(matches("spare", true) == "tag Spare: \n");
    const ladder::Compiled compiled =
        load(project(tag("A", "BOOL", "<Description>Tür öffnen</Description>"), {}));
    CHECK(tools::find_text(*compiled.executable, "TÜR ÖFF").matches.size() == 1);
}
