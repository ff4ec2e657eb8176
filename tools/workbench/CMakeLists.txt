# What the tools do. None of these libraries knows a terminal, a real socket or a thread.

# rungtime_workbench(NAME LIBRARY...) makes a library of the folder NAME that uses those others.
function(rungtime_workbench name)
  rungtime_library(${name} FOLDERS ${name})
  list(TRANSFORM ARGN PREPEND rungtime_)
  target_link_libraries(rungtime_${name} PUBLIC ${ARGN})
  if(NOT name MATCHES "^(session|script)$")
    rungtime_optimise_lightly(${name})
  endif()
endfunction()

rungtime_workbench(session runtime)
rungtime_workbench(script session)
if(NOT RUNGTIME_PROGRAM AND NOT EMSCRIPTEN) # The installed library needs only those two.
  return()
endif()

rungtime_workbench(draw ladder)
rungtime_workbench(state ladder)
rungtime_workbench(trace session draw)
rungtime_workbench(test script draw)
rungtime_workbench(search ladder)
rungtime_workbench(compare draw)
rungtime_workbench(debug test search)
rungtime_workbench(api debug compare built_in platform)
foreach(name state search compare api)
  target_link_libraries(rungtime_${name} PRIVATE nlohmann_json::nlohmann_json)
endforeach()

# The demo, the lessons and the page go inside the program, so it needs no files beside it. The site
# holds the page itself, so its engine does not.
set(patterns ../../programs/*.L5X ../../programs/*.plctest ../../programs/*.md)
if(RUNGTIME_PROGRAM)
  list(APPEND patterns ../page/src/*)
endif()
file(GLOB_RECURSE embedded CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" ${patterns})
list(TRANSFORM embedded PREPEND "${PROJECT_SOURCE_DIR}/" OUTPUT_VARIABLE embedded_paths)
find_file(RUNGTIME_MARKED marked.min.js PATHS /usr/share/javascript/marked NO_CMAKE_FIND_ROOT_PATH
  DOC "The Markdown library marked, version 4, as a script for browsers")
if(RUNGTIME_PROGRAM AND RUNGTIME_MARKED)
  list(APPEND embedded tools/page/src/marked.js)
  list(APPEND embedded_paths "${RUNGTIME_MARKED}")
elseif(RUNGTIME_PROGRAM)
  message(STATUS "marked.min.js was not found, so the page will show lessons as plain text")
endif()
set(generated "${CMAKE_CURRENT_BINARY_DIR}/built_in.cpp")
set(generator "${CMAKE_CURRENT_SOURCE_DIR}/built_in/embed.cmake")
add_custom_command(OUTPUT "${generated}"
  COMMAND "${CMAKE_COMMAND}" "-DNAMES=${embedded}" "-DFILES=${embedded_paths}"
    "-DOUTPUT=${generated}" -P "${generator}"
  DEPENDS ${embedded_paths} "${generator}" VERBATIM)
rungtime_library(built_in FOLDERS built_in)
target_sources(rungtime_built_in PRIVATE "${generated}")
