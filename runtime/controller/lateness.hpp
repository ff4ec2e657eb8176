// A histogram of how late a task's runs have started. Its size is fixed, however many there were.
#pragma once

#include "io/net/clock.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

namespace rungtime::runtime {

class Lateness {
  public:
    void add(io::Duration late) {
        ++counts_[bucket_of(static_cast<std::uint64_t>(std::max<std::int64_t>(late / unit, 0)))];
        ++total_;
        longest_ = std::max(longest_, late);
    }

    [[nodiscard]] io::Duration longest() const { return longest_; }

    // That percentage of the runs started no later than this. It is rounded up by at most an
    // eighth.
    [[nodiscard]] io::Duration percentile(std::uint64_t percent) const {
        std::uint64_t seen = 0;
        std::uint64_t end = 1;
        for (std::size_t i = 0; i + 1 < counts_.size(); ++i) {
            seen += counts_[i];
            if (seen * 100 >= total_ * percent) {
                return std::min(longest_, unit * static_cast<std::int64_t>(end));
            }
            end += std::max<std::uint64_t>(std::bit_floor(end) / steps, 1);
        }
        return longest_;
    }

  private:
    static constexpr io::Duration unit = std::chrono::microseconds{1};
    static constexpr std::uint64_t steps = 8; // Buckets for each doubling.
    static constexpr std::size_t buckets = 128;

    static std::size_t bucket_of(std::uint64_t units) {
        const std::uint64_t shift = std::bit_width((units / steps) | 1U) - 1U;
        return static_cast<std::size_t>(
            std::min<std::uint64_t>((shift * steps) + (units >> shift), buckets - 1));
    }

    std::array<std::uint64_t, buckets> counts_{};
    std::uint64_t total_ = 0;
    io::Duration longest_{};
};

} // namespace rungtime::runtime
