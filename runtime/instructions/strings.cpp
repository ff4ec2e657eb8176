// The string instructions, and the conversions between strings and numbers. Positions count from 1.
// Every fault here is minor, and bytes past LEN keep what they held.
#include "ladder/syntax/literal.hpp"
#include "runtime/instructions/families.hpp"

#include <algorithm>
#include <charconv>

namespace rungtime::runtime {
namespace {

// Gives `condition`, and raises the minor fault if it is false.
bool require(Execution x, bool condition, Fault fault) {
    if (!condition) {
        x.cpu.raise_minor(fault);
    }
    return condition;
}

// Whether the first `count` operands have a LEN that their DATA can hold. If not, raises a fault.
bool check_lengths(Execution x, std::size_t count) {
    bool sound = true;
    for (std::size_t i = 0; i < count; ++i) {
        sound = sound && ladder::load<std::uint32_t>(x.bytes(i)) <= x.capacity(i);
    }
    return require(x, sound, minor::string_length);
}

// Joins the parts into the last operand, which they may overlap. If they do not fit, stores what
// does and raises `too_long`.
void store_joined(Execution x, std::initializer_list<std::string_view> parts,
                  Fault too_long = minor::string_too_long) {
    const std::size_t destination = x.op.count - 1U;
    std::vector<char>& joined = x.cpu.state.text_scratch;
    const std::size_t capacity = x.capacity(destination);
    std::size_t length = 0;
    bool fits = true;
    for (const std::string_view part : parts) {
        fits = fits && part.size() <= capacity - length;
        length += part.copy(joined.data() + length, capacity - length);
    }
    ladder::store_string(x.cpu.memory, x.address(destination), {joined.data(), length});
    x.charge_bytes(length);
    require(x, fits, too_long);
}

void concatenate(Execution x) {
    if (check_lengths(x, 2)) {
        store_joined(x, {x.text(0), x.text(1)}, minor::string_length);
    }
}

// Whether Start lies within the first operand's capacity. It may also be just past the text,
// because a literal's capacity is only its length.
bool is_start(Execution x, std::int64_t start) {
    return start >= 1 && (start <= x.capacity(0) || start <= std::ssize(x.text(0)) + 1);
}

// MID and DELETE (source, quantity, start, dest). MID keeps the middle part, and DELETE the rest.
void cut(Execution x, bool keeps_middle) {
    const std::int64_t quantity = x.integer(1);
    const std::int64_t start = x.integer(2);
    if (!check_lengths(x, 1) ||
        !require(x, is_start(x, start) && quantity >= 0, minor::string_position)) {
        return;
    }
    const std::string_view source = x.text(0);
    const std::int64_t room =
        x.family().string_part_ends_at_length ? std::ssize(source) : std::int64_t{x.capacity(0)};
    require(x, quantity <= room - start + 1, minor::string_position);
    const std::string_view head = source.substr(0, static_cast<std::size_t>(start - 1));
    const std::string_view middle = source.substr(head.size(), static_cast<std::size_t>(quantity));
    if (keeps_middle) {
        store_joined(x, {middle});
    } else {
        store_joined(x, {head, source.substr(head.size() + middle.size())});
    }
}

// INSERT (source A, source B, start, dest)
void insert(Execution x) {
    if (check_lengths(x, 2) && require(x, is_start(x, x.integer(2)), minor::string_position)) {
        const std::string_view head =
            x.text(0).substr(0, static_cast<std::size_t>(x.integer(2) - 1));
        store_joined(x, {head, x.text(1), x.text(0).substr(head.size())}, minor::string_length);
    }
}

// FIND (source, search, start, result)
void find(Execution x) {
    if (!check_lengths(x, 2)) {
        return;
    }
    const bool valid =
        require(x, is_start(x, x.integer(2)) && !x.text(0).empty(), minor::string_position);
    const std::size_t at =
        valid && !x.text(1).empty()
            ? x.text(0).find(x.text(1), static_cast<std::size_t>(x.integer(2) - 1))
            : std::string_view::npos;
    x.charge_bytes(x.text(0).size() * 16);
    x.put(3, static_cast<std::int64_t>(at + 1)); // npos + 1 is 0.
}

// UPPER and LOWER. The 26 letters from `first` become those from `other`.
void change_case(Execution x, char first, char other) {
    if (!check_lengths(x, 1)) {
        return;
    }
    store_joined(x, {x.text(0)});
    for (std::uint8_t& c :
         std::span(x.writable(1) + (ladder::string_data_offset / 8), x.text(1).size())) {
        c = c >= first && c < first + 26 ? static_cast<std::uint8_t>(c - first + other) : c;
    }
}

void integer_to_string(Execution x) {
    std::array<char, 24> digits{};
    const char* end =
        x.operand(0).type == Scalar::ulint
            ? std::to_chars(digits.data(), digits.data() + digits.size(),
                            static_cast<std::uint64_t>(x.integer(0)))
                  .ptr
            : std::to_chars(digits.data(), digits.data() + digits.size(), x.integer(0)).ptr;
    store_joined(x, {{digits.data(), end}});
}

// RTOS writes nine significant digits of a REAL, because the manual's one example does: 15.3001
// gives '15.3001003'.
void real_to_string(Execution x) {
    const auto value = x.get<double>(0);
    if (!std::isfinite(value)) {
        store_joined(x, {value < 0 ? "-" : "", std::isnan(value) ? "1.#QNAN" : "1.#INF"});
        return;
    }
    std::array<char, 32> digits{};
    const int precision = x.operand(0).type == Scalar::lreal ? 17 : 9;
    const std::string_view text(digits.data(),
                                std::to_chars(digits.data(), digits.data() + digits.size(), value,
                                              std::chars_format::general, precision)
                                    .ptr);
    store_joined(x, {text, text.find_first_of(".e") == std::string_view::npos ? ".0" : ""});
}

// STOD and STOR skip whatever comes before the first number, except a minus sign just before it.
template <typename T> void string_to_number(Execution x) {
    if (!check_lengths(x, 1)) {
        return;
    }
    const std::string_view text = x.text(0);
    std::size_t at = std::min(text.find_first_of("0123456789"), text.size());
    const bool found = at < text.size();
    at -= found && std::is_floating_point_v<T> && at > 0 && text[at - 1] == '.' ? 1U : 0U;
    T magnitude{};
    std::errc error{};
    if constexpr (std::is_floating_point_v<T>) {
        error = ladder::read_float(text.substr(at), magnitude).ec;
    } else {
        error = std::from_chars(text.data() + at, text.data() + text.size(), magnitude).ec;
    }
    bool overflow = error == std::errc::result_out_of_range;
    const bool negative = found && at > 0 && text[at - 1] == '-';
    using Signed = std::conditional_t<std::is_floating_point_v<T>, T, Wide>;
    overflow = x.put(1, negative ? -Signed{magnitude} : Signed{magnitude}) || overflow;
    x.set_flags(1, overflow);
    require(x, !overflow, minor::number_too_large);
}

} // namespace

void add_strings(Handlers& handlers) {
    handlers.add(ladder::Opcode::copy_text, [](Execution x) { store_joined(x, {x.text(0)}); });
    handlers.add(Mnemonic::concat, concatenate);
    handlers.add(Mnemonic::mid, [](Execution x) { cut(x, true); });
    handlers.add(Mnemonic::delete_, [](Execution x) { cut(x, false); });
    handlers.add(Mnemonic::insert, insert);
    handlers.add(Mnemonic::find, find);
    handlers.add(Mnemonic::upper, [](Execution x) { change_case(x, 'a', 'A'); });
    handlers.add(Mnemonic::lower, [](Execution x) { change_case(x, 'A', 'a'); });
    handlers.add(Mnemonic::dtos, integer_to_string);
    handlers.add(Mnemonic::rtos, real_to_string);
    handlers.add(Mnemonic::stod, string_to_number<std::uint64_t>);
    handlers.add(Mnemonic::stor, string_to_number<double>);
}

} // namespace rungtime::runtime
