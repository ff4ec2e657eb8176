# The tests of the Windows program. They run it under Wine, which `tools/dev test-windows` sets up.
add_executable(control control.cpp)
target_link_libraries(control PRIVATE rungtime_options)

# To the tests, the script wine/rungtime is the program. The process that it starts keeps its id.
set(program "${CMAKE_CURRENT_BINARY_DIR}/wine/rungtime")
file(GENERATE OUTPUT "${program}" CONTENT "#!/bin/sh\nexec wine '$<TARGET_FILE:rungtime>' \"$@\"\n"
  FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)

file(GLOB programs CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/programs/*/*.plctest")
add_test(NAME scripts COMMAND "${program}" test "${PROJECT_SOURCE_DIR}/tests" ${programs})
add_test(NAME scripts_interpreted
  COMMAND "${program}" test --interpret "${PROJECT_SOURCE_DIR}/tests" ${programs})

# The suites of tests/tools run too, apart from those that are about the source or about Linux.
find_program(RUNGTIME_PYTHON python3 HINTS /usr/bin)
file(GLOB suites CONFIGURE_DEPENDS test_*.py ../tools/test_*.py)
list(FILTER suites EXCLUDE REGEX "/test_(docs|layout|package|service)\\.py$")
set(environment "RUNGTIME=${program}" "RUNGTIME_EXE=$<TARGET_FILE:rungtime>"
  "PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/tools")
foreach(suite IN LISTS suites)
  get_filename_component(name "${suite}" NAME_WE)
  add_test(NAME ${name} COMMAND "${RUNGTIME_PYTHON}" -B "${suite}")
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}")
endforeach()
set_tests_properties(test_windows_bytes PROPERTIES SKIP_REGULAR_EXPRESSION "skipped: run")

# This suite is the longest, so its parts run side by side, and start first.
foreach(part State Reload Logging FiftyDays)
  add_test(NAME test_service_${part}
    COMMAND "${RUNGTIME_PYTHON}" -B "${PROJECT_SOURCE_DIR}/tests/tools/test_service.py" ${part})
  set_tests_properties(test_service_${part} PROPERTIES ENVIRONMENT "${environment}" COST 100)
endforeach()

find_program(RUNGTIME_NODE node)
add_test(NAME browser
  COMMAND "${RUNGTIME_NODE}" --test "${PROJECT_SOURCE_DIR}/tests/web/page.test.cjs")
set_tests_properties(browser PROPERTIES COST 90
  ENVIRONMENT "RUNGTIME=${CMAKE_CURRENT_SOURCE_DIR}/stop_with_ctrl_c.py;RUNGTIME_INNER=${program}")

# This measures for docs/windows.md. It runs only if ctest is given `--build-config survey`.
add_test(NAME survey CONFIGURATIONS survey COMMAND "${RUNGTIME_PYTHON}" -B
  "${CMAKE_CURRENT_SOURCE_DIR}/test_windows_bytes.py" survey)
set_tests_properties(survey PROPERTIES ENVIRONMENT "${environment}")
