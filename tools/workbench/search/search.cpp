// The library for the cross reference and the search.
namespace rungtime::tools {}
