// The library for comparing two versions of the project.
namespace rungtime::tools {}
