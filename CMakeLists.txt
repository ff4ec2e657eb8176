cmake_minimum_required(VERSION 3.21)
project(rungtime VERSION 0.1.0 DESCRIPTION "A software PLC for Logix ladder" LANGUAGES CXX)

if(EMSCRIPTEN) # It builds only the site's engine, and the program that tests that under Node.
  set(RUNGTIME_PROGRAM OFF)
  set(RUNGTIME_INSTALL OFF)
  add_compile_options(-fwasm-exceptions)
  # Emscripten's own optimiser runs from -O2 on, and conda-forge's is too old for its compiler.
  set(CMAKE_EXE_LINKER_FLAGS_RELEASE -O1)
  add_link_options(-fwasm-exceptions -sALLOW_MEMORY_GROWTH -sSTACK_SIZE=8MB)
endif()

option(RUNGTIME_PROGRAM "Build the program, and not only the library" ${PROJECT_IS_TOP_LEVEL})
option(RUNGTIME_TESTS "Build the tests, if doctest is there" ${PROJECT_IS_TOP_LEVEL})
option(RUNGTIME_INSTALL "Make install rules" ${PROJECT_IS_TOP_LEVEL})
option(RUNGTIME_WERROR "Treat compiler warnings as errors" OFF)
option(RUNGTIME_UNITY "Compile many files as one, which makes a whole build far quicker" ON)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
endif()
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
if(NOT EMSCRIPTEN)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
endif()
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
include(GNUInstallDirs)

find_package(fmt REQUIRED)
find_package(pugixml REQUIRED)
find_path(XBYAK_INCLUDE_DIR xbyak/xbyak.h)
if(RUNGTIME_PROGRAM)
  find_package(Threads REQUIRED)
  find_path(ASIO_INCLUDE_DIR asio.hpp REQUIRED)
endif()

add_library(rungtime_options INTERFACE)
target_compile_definitions(rungtime_options INTERFACE RUNGTIME_VERSION="${PROJECT_VERSION}")
# Fused multiply-add would make a REAL's last bit depend on the processor.
target_compile_options(rungtime_options INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-missing-field-initializers -ffp-contract=off
  $<$<BOOL:${RUNGTIME_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # g++ 12 warns falsely inside std::string's own code.
  target_compile_options(rungtime_options INTERFACE -Wno-restrict)
elseif(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  # To g++, -Wconversion leaves out signs. And libstdc++ 12's stable_sort calls what it deprecates.
  target_compile_options(rungtime_options INTERFACE -Wno-sign-conversion -Wno-deprecated-declarations)
endif()

# Compiles a target's files as one unit, so that they share the cost of their headers. Each folder
# that is named makes a unit of its own, with the folders inside it.
function(rungtime_units target)
  get_target_property(sources ${target} SOURCES)
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP rest)
  foreach(folder IN LISTS ARGN)
    set(inside ${sources})
    list(FILTER inside INCLUDE REGEX "^${CMAKE_CURRENT_SOURCE_DIR}/(${folder})/")
    string(MAKE_C_IDENTIFIER "${folder}" unit)
    set_source_files_properties(${inside} PROPERTIES UNITY_GROUP ${unit})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${RUNGTIME_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

# Gives a target an include path that holds links to those folders and nothing else. So a file can
# include another library's headers only if its own library links to that one.
function(rungtime_include_folders target scope)
  set(root "${PROJECT_BINARY_DIR}/include/${target}")
  file(REMOVE_RECURSE "${root}") # It holds only links, which are not followed.
  foreach(folder IN LISTS ARGN)
    get_filename_component(folder "${folder}" ABSOLUTE)
    file(RELATIVE_PATH link "${PROJECT_SOURCE_DIR}" "${folder}")
    get_filename_component(parent "${root}/${link}" DIRECTORY)
    file(MAKE_DIRECTORY "${parent}")
    file(CREATE_LINK "${folder}" "${root}/${link}" SYMBOLIC)
  endforeach()
  target_include_directories(${target} ${scope} "${root}")
endfunction()

# rungtime_library(NAME FOLDERS folder... [EXCLUDE regex] [UNITS folder...])
#
# Makes the static library rungtime_NAME of the .cpp files in those folders.
function(rungtime_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" EXCLUDE "FOLDERS;UNITS")
  foreach(folder IN LISTS arg_FOLDERS)
    get_filename_component(folder "${folder}" ABSOLUTE)
    file(GLOB_RECURSE found CONFIGURE_DEPENDS "${folder}/*.cpp")
    list(APPEND sources ${found})
  endforeach()
  if(arg_EXCLUDE)
    list(FILTER sources EXCLUDE REGEX "${arg_EXCLUDE}")
  endif()
  add_library(rungtime_${name} STATIC ${sources})
  rungtime_include_folders(rungtime_${name} PUBLIC ${arg_FOLDERS})
  target_link_libraries(rungtime_${name} PRIVATE rungtime_options fmt::fmt)
  rungtime_units(rungtime_${name} ${arg_UNITS})
endfunction()

add_subdirectory(ladder)
add_subdirectory(io)
add_subdirectory(runtime)
add_subdirectory(tools)
if(RUNGTIME_INSTALL)
  add_subdirectory(tools/package)
endif()
if(RUNGTIME_TESTS AND RUNGTIME_PROGRAM)
  enable_testing()
  add_subdirectory(tests)
elseif(RUNGTIME_TESTS AND EMSCRIPTEN)
  add_subdirectory(tests/site)
endif()
