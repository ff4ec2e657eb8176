# Runs scripts under Node, with the same libraries as the site's engine.
add_executable(run_scripts EXCLUDE_FROM_ALL run_scripts.cpp)
target_link_libraries(run_scripts PRIVATE rungtime_test rungtime_trace rungtime_options fmt::fmt)
if(EMSCRIPTEN)
  target_link_options(run_scripts PRIVATE -sNODERAWFS -sENVIRONMENT=node -sEXIT_RUNTIME)
endif()
