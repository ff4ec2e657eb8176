// Edits of rungs and tags change only their own bytes in the file.
#include "ladder/l5x/editing/editor.hpp"
#include "projects.hpp"

using namespace rungtime;
using namespace rungtime::tests;
using namespace ladder::l5x;

namespace {

const RoutineName main_routine{"P", "Main"};

// As Studio 5000 lays a file out, with what an XML library would rewrite.
const std::string head =
    "\xEF\xBB\xBF<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n<RSLogix5000Content>\r\n"
    "<Controller Name = 'C' ><!-- <Rung> \xC3\xA9 -->\r\n<Tags>\r\n";
const std::string tag_a = "<Tag Name=\"A\" DataType=\"BOOL\" Radix=\"Decimal\">\r\n<Data "
                          "Format=\"L5K\">1</Data>\r\n</Tag>\r\n";
const std::string tag_b = "<Tag Name='B' DataType='BOOL' Note='a > b &#x41;' />\r\n";
const std::string middle =
    "</Tags>\r\n<Programs>\r\n<Program Name=\"P\" MainRoutineName=\"Main\">\r\n"
    "<Routines>\r\n<Routine Name=\"Main\" Type=\"RLL\">\r\n<RLLContent>\r\n";
const std::string tail =
    "</RLLContent>\r\n</Routine>\r\n</Routines>\r\n</Program>\r\n</Programs>\r\n"
    "</Controller>\r\n</RSLogix5000Content>\r\n";

std::string rung(int number, const std::string& text) {
    return "<Rung Number=\"" + std::to_string(number) + "\" Type=\"N\">\r\n<Text>\r\n<![CDATA[" +
           text + "]]>\r\n</Text>\r\n</Rung>\r\n";
}

std::string file(const std::string& rungs, const std::string& tags = tag_a + tag_b) {
    return head + tags + middle + rungs + tail;
}

const std::string original = file(rung(0, "OTE(A);") + rung(1, "OTE(B);") + rung(2, "NOP();"));

std::string utf16(const std::string& ascii, bool big_endian) {
    std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
    for (const char each : ascii) {
        bytes += big_endian ? std::string{'\0', each} : std::string{each, '\0'};
    }
    return bytes;
}

} // namespace

TEST_CASE("An edit of rungs changes their bytes and numbers, and no others") {
    CHECK(change_rung(original, main_routine, 1, {.text = "OTL(B);"}) ==
          file(rung(0, "OTE(A);") + rung(1, "OTL(B);") + rung(2, "NOP();")));
    CHECK(delete_rung(original, main_routine, 0) == file(rung(0, "OTE(B);") + rung(1, "NOP();")));
    CHECK(move_rung(original, main_routine, 0, 2) ==
          file(rung(0, "OTE(B);") + rung(1, "NOP();") + rung(2, "OTE(A);")));
    CHECK(move_rung(original, main_routine, 2, 1) ==
          file(rung(0, "OTE(A);") + rung(1, "NOP();") + rung(2, "OTE(B);")));
    CHECK(insert_rung(original, main_routine, 2, {.text = "AFI();"}) ==
          file(rung(0, "OTE(A);") + rung(1, "OTE(B);") +
               "<Rung Number=\"2\" Type=\"N\"><Text><![CDATA[AFI();]]></Text></Rung>\r\n" +
               rung(3, "NOP();")));
    for (const std::size_t place : {0U, 1U, 3U}) {
        CHECK(delete_rung(insert_rung(original, main_routine, place, {"AFI();", "x"}), main_routine,
                          place) == original);
    }
    CHECK(change_rung(change_rung(original, main_routine, 1, {.comment = "x"}), main_routine, 1,
                      {.comment = ""}) == original);
    CHECK_THROWS_AS(delete_rung(original, main_routine, 3), EditError);
    CHECK_THROWS_AS(delete_rung(original, {"P", "Other"}, 0), EditError);
}

TEST_CASE("An edit of tags changes their bytes, and no others") {
    const std::string rungs = rung(0, "NOP();");
    CHECK(delete_tag(file(rungs), "", "a") == file(rungs, tag_b));
    CHECK(move_tag(file(rungs), "", "A", true) == file(rungs, tag_b + tag_a));
    CHECK(change_tag(file(rungs), "", "A", {.name = "Level", .type = "REAL"}) ==
          file(rungs, "<Tag Name=\"Level\" DataType=\"REAL\">\r\n</Tag>\r\n" + tag_b));
    CHECK(
        change_tag(file(rungs), "", "B", {.dimensions = "32"}) ==
        file(rungs,
             tag_a + "<Tag Name='B' DataType='BOOL' Note='a > b &#x41;' Dimensions=\"32\" />\r\n"));
    const std::string added = add_tag(file(rungs), "P", {"N", "INT", "2", "Two of them", "[4,5]"});
    CHECK(play(added, "expect Program:P.N[1] = 5") == "");
}

TEST_CASE("Any text comes back as it was written, in any encoding") {
    const std::string plain = project(tag("A", "BOOL"), {});
    const std::string awkward = "]]> <b> & \"caf\xC3\xA9\" \xF0\x9F\x98\x80\nsecond line";
    for (const std::string& before : {plain, utf16(plain, false), utf16(plain, true),
                                      plain + "<!-- \xE9 in Windows-1252 -->", original}) {
        for (const std::string& comment : {awkward, awkward.substr(4)}) {
            const ladder::Compiled compiled =
                load(insert_rung(before, main_routine, 0, {"OTL(A);", comment}));
            REQUIRE(report(compiled) == "");
            CHECK(compiled.executable->rungs.at(0).source->comment == comment);
            CHECK(compiled.executable->rungs.at(0).source->text == "OTL(A);");
        }
    }
    CHECK(change_rung(utf16(project("", {"NOP();"}), true), main_routine, 0, {.text = "AFI();"}) ==
          utf16(project("", {"AFI();"}), true));
    CHECK_THROWS_AS(insert_rung(plain, main_routine, 0, {.text = "\x01"}), EditError);
}

TEST_CASE("A rung can be added to a routine that has no content yet") {
    for (const char* empty :
         {"<Routine Name='Main' Type='RLL'/>", "<Routine Name='Main'><RLLContent/></Routine>",
          "<Routine Name='Main'>\n</Routine>"}) {
        const std::string before = controller(
            std::string("<Programs><Program Name='P' MainRoutineName='Main'><Routines>") + empty +
            "</Routines></Program></Programs>");
        CHECK(play(add_tag(insert_rung(before, main_routine, 0, {.text = "OTE(A);"}), "",
                           {.name = "A"}),
                   "scan\nexpect A") == "");
    }
}
