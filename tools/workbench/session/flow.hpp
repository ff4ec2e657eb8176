// Turns the interpreter's operations back into what a reader of ladder sees: power flowing through
// instructions and rungs.
#pragma once

#include "ladder/analysis/operand_access.hpp"
#include "runtime/controller/cpu.hpp"

#include <map>
#include <vector>

namespace rungtime::tools {

// An observer that reports instructions and rungs, and not single operations.
class FlowObserver : public runtime::Observer {
  public:
    void after(const runtime::Cpu& cpu, std::uint32_t pc, bool ran, bool rung_in) override;

  protected:
    // These are told the rung condition into and out of an instruction or statement. A test in
    // Structured Text passes power if it holds.
    virtual void site_started(const runtime::Cpu& /*cpu*/, std::uint32_t /*site*/, bool /*in*/) {}
    virtual void site_ended(std::uint32_t /*site*/, bool /*out*/) {}

    // `result` is the condition at the rung's right end. A line of Structured Text is always true.
    virtual void rung_ended(std::uint32_t /*rung*/, bool /*result*/) {}
};

// The rung condition before and after one instruction, when it was last scanned.
struct SiteFlow {
    bool seen = false; // It has been scanned. Otherwise the rest means nothing.
    bool in = false;
    bool out = false;
    std::uint64_t moment = 0; // The count of operations when it started.
};

// The flow through the instructions inside Add-On Instructions, by site and by the address of the
// instance that they ran for.
using InstanceFlows = std::map<std::pair<std::uint32_t, ladder::Address>, SiteFlow>;

// Keeps the latest flow through every instruction.
class FlowRecorder : public FlowObserver {
  public:
    explicit FlowRecorder(const ladder::Executable& executable) : flows(executable.sites.size()) {}
    void after(const runtime::Cpu& cpu, std::uint32_t pc, bool ran, bool rung_in) override {
        FlowObserver::after(cpu, pc, ran, rung_in);
        ++moment;
    }

    std::vector<SiteFlow> flows;          // By site.
    std::uint64_t moment = 0;             // Counts the operations that have been observed.
    InstanceFlows* by_instance = nullptr; // If it is set, it is filled in too.

  private:
    void site_started(const runtime::Cpu& cpu, std::uint32_t site, bool in) override;
    void site_ended(std::uint32_t site, bool out) override;

    std::map<std::uint32_t, SiteFlow*> latest_in_instance_; // By site.
};

using runtime::Extent;

// Calls `visit` with each extent that the operation at `pc`, which has just run, may have written,
// and whether that is only a bound on a run of elements. If the instruction has noted which
// elements it wrote, those come last, as an exact extent.
void for_each_write(const runtime::Cpu& cpu, std::uint32_t pc, const auto& visit) {
    ladder::for_each_written_range(
        cpu.executable.symbols, cpu.code, cpu.code.ops[pc],
        [&](const ladder::Operand& operand) { return cpu.address_of(operand); },
        [&](const ladder::BitRange& bits, bool is_bound) {
            visit(Extent{bits.begin, bits.end}, is_bound);
        });
    if (cpu.run_written.begin < cpu.run_written.end) {
        visit(cpu.run_written, false);
    }
}

// Whether those bits differ between two copies of memory. The extent is one bit, or whole bytes.
bool differs(const std::uint8_t* a, const std::uint8_t* b, const Extent& extent);

} // namespace rungtime::tools
