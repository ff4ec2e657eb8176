// What the analysis says that logic reads, writes and calls. The ranges follow from the sizes of
// the types: a DINT has 32 bits, and a TIMER is its status word, PRE and ACC.
#include "ladder/analysis/accesses.hpp"
#include "ladder/analysis/hidden_logic.hpp"
#include "projects.hpp"

using namespace rungtime;
using namespace rungtime::tests;

namespace {

ladder::Compiled load_for_analysis(const std::vector<std::string>& rungs) {
    ladder::Compiled compiled = load(controller(
        "<AddOnInstructionDefinitions><AddOnInstructionDefinition Name='Bump'><Parameters>"
        "<Parameter Name='By' DataType='DINT' Usage='Input' Required='true'/>"
        "<Parameter Name='Total' DataType='DINT' Usage='InOut'/></Parameters><Routines>" +
        routine("Logic", {"ADD(Total,By,Total);"}) +
        "</Routines></AddOnInstructionDefinition></AddOnInstructionDefinitions><Tags>" +
        tag("A", "BOOL") + tag("N", "DINT") + tag("T", "TIMER") + tag("Bumper", "Bump") +
        tag("List", "DINT", "", "Dimensions='4'") + tag("Words", "INT", "", "Dimensions='6'") +
        "<Tag Name='Third' TagType='Alias' AliasFor='List[2]'/>" +
        tag("Ask", "MESSAGE",
            "<Data Format='Message'><MessageParameters MessageType='Modbus' TransType='3' "
            "LocalElement='Words[2]'/></Data>") +
        "</Tags><Programs><Program Name='P' MainRoutineName='Main'><Routines>" +
        routine("Main", rungs) + routine("Sub", {"NOP();"}) + "</Routines></Program></Programs>"));
    REQUIRE(compiled.diagnostics.count(ladder::Severity::error) == 0);
    return compiled;
}

// "write N 0-32", with the bits counted from the start of the tag, and "?" after a bound.
std::string describe_access(const ladder::Accesses& accesses, const ladder::Access& access) {
    const std::array<std::string, 3> kinds = {"read ", "write ", "update "};
    const ladder::Tag* used = accesses.tag_of(access);
    if (used == nullptr) {
        return kinds.at(static_cast<std::size_t>(access.kind)) + "callee";
    }
    return kinds.at(static_cast<std::size_t>(access.kind)) + used->name + " " +
           std::to_string(access.bits.begin - used->address) + "-" +
           std::to_string(access.bits.range().end - used->address) +
           (access.bits.is_bound() ? "?" : "");
}

// The accesses of one site of a project with that rung. Sub's NOP and then Bump's ADD come last.
std::string accesses_in(const std::string& rung, std::uint32_t site = 0) {
    const ladder::Compiled compiled = load_for_analysis({rung});
    const ladder::Accesses accesses(*compiled.executable);
    std::string list;
    for (const ladder::Access& access : accesses.of_site(site)) {
        list += (list.empty() ? "" : ", ") + describe_access(accesses, access);
    }
    return list;
}

} // namespace

TEST_CASE("An access has the exact bits of a member, a bit or an alias") {
    CHECK(accesses_in("XIC(T.DN)OTE(N.5);") == "read T 29-30");
    CHECK(accesses_in("XIC(T.DN)OTE(N.5);", 1) == "write N 5-6");
    CHECK(accesses_in("CPT(Third,(T.ACC+1)*2);") == "read T 64-96, write List 64-96");
}

TEST_CASE("An instruction that keeps state both reads and writes it") {
    CHECK(accesses_in("TON(T,?,?);") == "update T 0-96");
    CHECK(accesses_in("OSR(A,N.0);") == "update A 0-1, write N 0-1");
    CHECK(accesses_in("MVM(1,3,N);") == "update N 0-32");
}

TEST_CASE("A computed subscript or length gives only a bound") {
    CHECK(accesses_in("CLR(List[N]);") == "read N 0-32, write List 0-128?");
    CHECK(accesses_in("OTL(List[1].[N]);") == "read N 0-32, write List 32-64?");
    CHECK(accesses_in("COP(T.PRE,List[3],N);") == "read T 32-96?, write List 96-128?, read N 0-32");
    CHECK(accesses_in("FLL(0,Words[1],N);") == "write Words 16-96?, read N 0-32");
}

TEST_CASE("A constant length gives the exact run, which stops at the end of its tag") {
    CHECK(accesses_in("COP(List[1],Words[2],2);") == "read List 32-64, write Words 32-64");
    CHECK(accesses_in("FLL(0,List[2],9);") == "write List 64-128");
    CHECK(accesses_in("GSV(WallClockTime,,CurrentValue,List[1]);") == "write List 32-96");
}

TEST_CASE("Footprints overlap only where some values of their subscripts make them") {
    // Members of an array of ten 96-bit structures.
    const auto member = [](ladder::Address offset) {
        return ladder::Footprint{.begin = offset, .size = 32, .subscripts = {{96, 10}}};
    };
    CHECK(member(32).overlaps({.begin = (9 * 96) + 63, .size = 1}));
    CHECK(!member(32).overlaps({.begin = (9 * 96) + 64, .size = 64}));
    CHECK(!member(32).overlaps({.begin = (4 * 96) + 64, .size = 64}));
    CHECK(!member(32).overlaps({.begin = (10 * 96) + 32, .size = 32}));
    CHECK(!member(32).overlaps(member(64)));
    CHECK(member(32).overlaps(member(48)));
    CHECK(!member(32).overlaps({.base = 200, .begin = 32, .size = 32}));
}

TEST_CASE("A call of an Add-On Instruction uses its instance and InOut arguments whole") {
    CHECK(accesses_in("Bump(Bumper,T.PRE,N);") ==
          "update Bumper 0-64, update N 0-32, read T 32-64, write callee, write callee, update "
          "callee");
    CHECK(accesses_in("Bump(Bumper,T.PRE,N);", 2) ==
          "read Total 0-32, read By 0-32, write Total 0-32");
}

TEST_CASE("An operation's accesses are found by its pc") {
    const ladder::Compiled compiled = load_for_analysis({"XIC(A)MOV(T.ACC,N);"});
    const ladder::Accesses accesses(*compiled.executable);
    CHECK(accesses.of_operation(0).empty()); // The start of the rung.
    CHECK(accesses.of_operation(1).size() == 1);
    REQUIRE(accesses.of_operation(2).size() == 2);
    CHECK(describe_access(accesses, accesses.of_operation(2).back()) == "write N 0-32");
}

TEST_CASE("A message that reads one register writes the one element that it names") {
    const ladder::Compiled compiled = load_for_analysis({"MSG(Ask);"});
    const ladder::Accesses accesses(*compiled.executable);
    const ladder::Address words = compiled.executable->symbols.controller.find("Words")->address;
    REQUIRE(!accesses.of_messages().empty());
    for (const ladder::MessageAccess& access : accesses.of_messages()) {
        CHECK(access.bits.range() == ladder::BitRange{0, words + 32, words + 48});
        CHECK(access.kind == ladder::AccessKind::write);
    }
}

TEST_CASE("Calls are listed with their callers, and the entry code is no routine") {
    const ladder::Compiled compiled = load_for_analysis({"JSR(Sub,0)Bump(Bumper,1,N);"});
    const auto& routines = compiled.executable->routines;
    const ladder::Accesses accesses(*compiled.executable);
    std::string list;
    for (const ladder::RoutineCall& call : accesses.calls()) {
        list += (call.caller ? routines[*call.caller].name : "") + ">" +
                routines[call.callee].name + " ";
    }
    CHECK(list == "P/Main>P/Sub P/Main>Bump/Logic >P/Main ");
}

TEST_CASE("A rung that was left out may reach its program's and the controller's tags") {
    for (const bool left_out : {false, true}) {
        const ladder::Compiled compiled = load_for_analysis({left_out ? "MSO(N,N);" : "NOP();"});
        const ladder::Symbols& symbols = compiled.executable->symbols;
        const ladder::HiddenLogic hidden(*compiled.executable);
        CHECK(hidden.may_reach(symbols.programs[0]) == left_out);
        CHECK(hidden.may_reach(symbols.controller) == left_out);
        CHECK(!hidden.may_reach(symbols.add_ons[0]));
    }
}
