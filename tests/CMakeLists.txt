if(CMAKE_SYSTEM_NAME STREQUAL "Windows")
  add_subdirectory(windows)
  return()
endif()

option(RUNGTIME_FUZZER "Build rungtime_fuzz, which needs clang's libFuzzer" OFF)

add_test(NAME scripts COMMAND rungtime test "${CMAKE_CURRENT_SOURCE_DIR}")
add_test(NAME scripts_interpreted COMMAND rungtime test --interpret "${CMAKE_CURRENT_SOURCE_DIR}")

# A lesson's starter is meant to fail, so test_lessons.py sees to those.
file(GLOB programs CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/programs/*/*.plctest")
add_test(NAME programs COMMAND rungtime test ${programs})
add_test(NAME programs_interpreted COMMAND rungtime test --interpret ${programs})

foreach(name ladder io platform runtime session script draw state trace test search compare debug api)
  list(APPEND portable "$<TARGET_FILE:rungtime_${name}>")
endforeach()
add_test(NAME workbench_needs_no_host COMMAND "${CMAKE_COMMAND}" "-DNM=${CMAKE_NM}"
  "-DLIBRARIES=${portable}" -P "${CMAKE_CURRENT_SOURCE_DIR}/workbench/needs_no_host.cmake")

# Debian's pymodbus belongs to Debian's interpreter, which may not be the first on the path.
find_program(RUNGTIME_PYTHON python3 HINTS /usr/bin)
file(GLOB suites CONFIGURE_DEPENDS tools/test_*.py)
foreach(suite IN LISTS suites)
  get_filename_component(name "${suite}" NAME_WE)
  add_test(NAME ${name} COMMAND "${RUNGTIME_PYTHON}" -B "${suite}")
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "RUNGTIME=$<TARGET_FILE:rungtime>")
endforeach()
set_tests_properties(test_service PROPERTIES COST 100) # It is the longest, so it starts first.

# `tools/dev test` installs playwright-core, and says where with NODE_PATH.
find_program(RUNGTIME_NODE node)
if(RUNGTIME_NODE)
  file(GLOB suites CONFIGURE_DEPENDS web/*.test.cjs)
  list(FILTER suites EXCLUDE REGEX imports)
  foreach(suite IN LISTS suites)
    get_filename_component(name "${suite}" NAME_WE)
    add_test(NAME browser_${name} COMMAND "${RUNGTIME_NODE}" --test "${suite}")
    set_tests_properties(browser_${name} PROPERTIES ENVIRONMENT "RUNGTIME=$<TARGET_FILE:rungtime>"
      COST 80 SKIP_REGULAR_EXPRESSION "Cannot find module 'playwright-core'")
  endforeach()
endif()

add_subdirectory(site) # So that the linter reads it.

if(RUNGTIME_FUZZER)
  add_executable(rungtime_fuzz fuzz/main.cpp)
  target_link_options(rungtime_fuzz PRIVATE -fsanitize=fuzzer)
  target_link_libraries(rungtime_fuzz PRIVATE fuzz_targets)
endif()
add_library(fuzz_targets OBJECT EXCLUDE_FROM_ALL fuzz/targets.cpp fuzz/modbus_targets.cpp)
rungtime_units(fuzz_targets)
target_include_directories(fuzz_targets PUBLIC .)
target_link_libraries(fuzz_targets PUBLIC rungtime_test rungtime_state rungtime_options fmt::fmt)

find_package(doctest QUIET)
if(NOT doctest_FOUND)
  message(STATUS "doctest was not found, so the unit tests are left out")
  return()
endif()
file(GLOB_RECURSE sources CONFIGURE_DEPENDS
  fuzz/*_test.cpp io/*.cpp ladder/*.cpp programs/*.cpp runtime/*.cpp workbench/*.cpp)
add_executable(unit_tests ${sources})
rungtime_units(unit_tests io)
target_sources(unit_tests PRIVATE main.cpp)
target_link_libraries(unit_tests PRIVATE fuzz_targets rungtime_api)
add_executable(library_tests library/library_test.cpp)
target_link_libraries(library_tests PRIVATE rungtime::rungtime rungtime_options)
foreach(name unit_tests library_tests)
  target_compile_definitions(${name} PRIVATE RUNGTIME_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_compile_options(${name} PRIVATE -O0) # They spend their time in the libraries.
  target_link_libraries(${name} PRIVATE doctest::doctest)
endforeach()
add_test(NAME library_tests COMMAND library_tests)
# The cell's tests take half of the time, so they run beside the others. Both start early.
add_test(NAME unit_tests COMMAND unit_tests --source-file-exclude=*cell_test.cpp)
add_test(NAME unit_tests_of_the_cell COMMAND unit_tests --source-file=*cell_test.cpp)
set_tests_properties(unit_tests unit_tests_of_the_cell PROPERTIES COST 90)

add_test(NAME outside_exports COMMAND unit_tests --no-skip --test-suite=outside)
set_tests_properties(outside_exports PROPERTIES
  SKIP_REGULAR_EXPRESSION "RUNGTIME_L5X_DIR is not set")
