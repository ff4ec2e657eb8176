# The ways to reach the workbench. Only these use the terminal, real sockets and threads.
if(NOT EMSCRIPTEN)
  add_subdirectory(library)
endif()
if(RUNGTIME_PROGRAM OR EMSCRIPTEN)
  add_subdirectory(browser)
endif()
if(NOT RUNGTIME_PROGRAM)
  return()
endif()

find_package(CLI11 REQUIRED)
find_path(BEAST_INCLUDE_DIR boost/beast/http/parser.hpp REQUIRED)

rungtime_library(service FOLDERS service)
target_link_libraries(rungtime_service PUBLIC rungtime_script rungtime_state rungtime_host_platform)

rungtime_library(modbus_command FOLDERS modbus)
target_link_libraries(rungtime_modbus_command
  PUBLIC rungtime_session rungtime_host_platform nlohmann_json::nlohmann_json)

rungtime_library(http FOLDERS http)
target_link_libraries(rungtime_http PUBLIC rungtime_api rungtime_host_platform)
target_include_directories(rungtime_http SYSTEM PRIVATE "${ASIO_INCLUDE_DIR}" "${BEAST_INCLUDE_DIR}")

rungtime_library(cli FOLDERS cli EXCLUDE "/main\\.cpp$")
target_link_libraries(rungtime_cli
  PUBLIC rungtime_http rungtime_modbus_command rungtime_service rungtime_trace
  PRIVATE CLI11::CLI11)

foreach(name service modbus_command http cli)
  rungtime_optimise_lightly(${name})
endforeach()

add_executable(rungtime cli/main.cpp)
target_link_libraries(rungtime PRIVATE rungtime_cli rungtime_options)
