# Each folder is a library, and can include the headers of only those that it links to.
if(RUNGTIME_PROGRAM OR EMSCRIPTEN)
  find_package(nlohmann_json REQUIRED)
endif()

# For a library in which no scan runs. Optimising the templates of CLI11 and JSON fully takes long.
function(rungtime_optimise_lightly name)
  target_compile_options(rungtime_${name} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()

# The hosts come first because they take longest to compile, and a build then ends with short jobs.
add_subdirectory(hosts)
add_subdirectory(workbench)

if(RUNGTIME_PROGRAM AND PROJECT_IS_TOP_LEVEL)
  add_subdirectory(bench)
endif()
