// The page's API with no server, no socket and no second thread, as a host in a browser would use
// it.
#include "projects.hpp"
#include "tools/workbench/api/api.hpp"
#include "tools/workbench/api/base64.hpp"

#include <set>

using namespace rungtime;
using namespace rungtime::tests;
using namespace std::chrono_literals;

namespace {

struct OneThreadHost {
    static tools::Plan plan(const tools::api::Source& source) {
        tools::Planner planner;
        planner.provide(source.setup.project, source.bytes);
        return planner.plan({}, {}, 0, source.setup);
    }

    std::string call(std::string_view route, std::string_view request, int status = 200) {
        const tools::api::Answer answer = api.answer(route, request);
        REQUIRE_MESSAGE(answer.status == status, answer.body);
        return answer.body;
    }
    double count() const {
        runtime::Inspector& inspector = driver.session().inspector;
        return inspector.number(inspector.compile("Count"));
    }

    tools::api::Source source{
        .setup = {.project = "p.L5X"},
        .bytes = project(tag("Go", "BOOL") + tag("Count", "DINT"), {"XIC(Go)ADD(Count,1,Count);"}),
        .built_in = true};
    tools::Debugger debugger{plan(source), {}};
    tools::api::Driver driver{debugger, true};
    tools::api::Api api{source, driver};
};

} // namespace

TEST_CASE("On one thread the API sets a tag, runs, goes back and explains") {
    OneThreadHost host;
    host.call("command", R"({"verb": "set", "text": "Go = 1"})");
    host.call("command", R"({"verb": "speed", "text": "2"})");
    host.driver.let_time_pass(5ms); // Ten scans of 1 ms.
    CHECK(text(host.call("state", R"({"routine": "P/Main"})")) == has(R"("scans":10,)"));
    host.driver.perform(tools::api::command::Back{3});
    CHECK(host.count() == 7);
    host.driver.let_time_pass(5ms); // Going back has paused the run.
    CHECK(host.count() == 7);
    CHECK(text(host.driver.perform(tools::api::command::Why{"Count"})) == has("P/Main, rung 0"));
    CHECK(text(host.call("command", R"({"verb": "back", "text": "x"})", 409)) ==
          has("whole number"));
}

TEST_CASE("On one thread the API applies an edit") {
    OneThreadHost host;
    host.call("edit", R"json({"revision": 1, "action": "change rung", "routine": "P/Main",
                              "index": 0, "text": "ADD(Count,5,Count);"})json");
    host.call("edit", R"({"revision": 2, "action": "apply"})");
    host.driver.perform(tools::api::command::Scan{});
    CHECK(host.count() == 5);
}

TEST_CASE("Base64 gives the test vectors of RFC 4648, and takes every byte") {
    const std::vector<std::string> texts = {"",         "Zg==",     "Zm8=",    "Zm9v",
                                            "Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy"};
    for (std::size_t length = 0; length < texts.size(); ++length) {
        const std::string bytes = std::string("foobar").substr(0, length);
        CHECK(tools::api::to_base64(bytes) == texts[length]);
        CHECK(tools::api::from_base64(texts[length]) == bytes);
    }
    CHECK(tools::api::to_base64("\xfb\xff\xbf") == "+/+/");
    CHECK(tools::api::from_base64("AP8=") == std::string("\0\xff", 2));
    CHECK_THROWS_AS(tools::api::from_base64("Zg=g"), std::runtime_error);
}

TEST_CASE("An explanation goes a stretch at a time, and says how far it has come") {
    OneThreadHost host;
    host.call("command", R"({"verb": "set", "text": "Go = 1"})");
    host.driver.let_time_pass(100s); // 20 stretches of 5,000 scans.
    const auto explanation = host.debugger.start_why("Go", ladder::whole("Go"));
    std::set<unsigned> percents;
    while (explanation->step()) {
        percents.insert(explanation->percent_searched());
    }
    CHECK(percents.size() >= 20);
    CHECK(*percents.rbegin() > 80);
    CHECK(text(explanation->text()) == has("Go was changed by 'set Go = 1', at 0 ms"));
}

TEST_CASE("The route of why gives the answer when it is whole, and refuses if there is none") {
    OneThreadHost host;
    host.call("why", "{}", 409);
    host.call("why", R"({"tag": "Nothing"})", 409);
    std::string answer = host.call("why", R"({"tag": "Count"})");
    while (answer.find(R"("said":null)") != std::string::npos) {
        host.driver.keep_time();
        answer = host.call("why", "{}");
    }
    CHECK(text(answer) == has("Count has had this value from the start"));
}
