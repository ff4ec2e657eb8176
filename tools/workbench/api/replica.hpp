// A separate session in which a snapshot's tags are read and its tasks are run again, so that
// drawing the page takes no time from the real scans.
#pragma once

#include "ladder/analysis/instances.hpp"
#include "tools/workbench/api/snapshot.hpp"
#include "tools/workbench/draw/layout.hpp"

namespace rungtime::tools::api {

// One thread at a time may use it, which need not be the thread that runs the scans.
class Replica {
  public:
    // Takes on the snapshot's state. The rest is about the snapshot that was loaded last.
    void load(const RunSnapshot& snapshot);

    // For reading tags. It must not be advanced.
    [[nodiscard]] Session& session() { return *session_; }

    // The instances of one of the running Add-On Instructions.
    [[nodiscard]] const std::vector<ladder::Instance>& instances(const ladder::Scope& add_on);

    // The instance with this full name. With no name, or one that is no tag of the instruction's
    // type, it is the one in which the run is paused, or else the first.
    [[nodiscard]] std::optional<ladder::Instance> choose_instance(const ladder::Scope& add_on,
                                                                  const std::string& name);

    // The values and power flow for drawing the routines of `scope`: in an Add-On Instruction,
    // those of `instance`. It runs each task sample that it has not seen yet, to find the flow. The
    // arguments must outlive the result, which is valid until the next `load`.
    [[nodiscard]] Live live(const RunSnapshot& snapshot, const ladder::Scope& scope,
                            const ladder::Instance* instance);

  private:
    // The power flow in the latest sample of one task.
    struct ReplayedTask {
        std::shared_ptr<const runtime::Controller> sample;
        std::vector<SiteFlow> flows;              // By site.
        std::optional<InstanceFlows> by_instance; // Only if it was asked for, since it takes time.
    };

    // Where the tag with this name lies, if it is an instance of the instruction.
    [[nodiscard]] std::optional<ladder::Address> instance_address(const ladder::Scope& add_on,
                                                                  const std::string& name);
    void replay_new_samples(const RunSnapshot& snapshot, bool by_instance);
    [[nodiscard]] Live::Flow flow_through(const RunSnapshot& snapshot, std::uint32_t site,
                                          std::optional<ladder::Address> instance) const;

    std::unique_ptr<Session> session_;
    std::map<const ladder::Scope*, std::vector<ladder::Instance>> instances_;
    std::vector<ReplayedTask> tasks_;
};

} // namespace rungtime::tools::api
