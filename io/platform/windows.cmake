# How the program is built for Windows 10 and later, with MinGW: as one file that needs no DLL but
# the system's, with its icon, version and manifest inside.
target_compile_definitions(rungtime_options INTERFACE
  _WIN32_WINNT=0x0A00 WIN32_LEAN_AND_MEAN NOGDI NOMINMAX RUNGTIME_MICROSOFT_CONVENTION)
# A unit has more sections than a plain object file can hold.
target_compile_options(rungtime_options INTERFACE -Wa,-mbig-obj)
# Each thread gets the 8 MB of stack that it has on Linux, which the limits on nesting assume. With
# no time stamp, the same source gives the same file.
target_link_options(rungtime_options INTERFACE -static LINKER:--stack,8388608
  LINKER:--no-insert-timestamp $<$<CONFIG:Release>:-s>)

# MinGW's std::filesystem knows neither links nor network paths, so windows.cpp stands in for this.
set_source_files_properties(files/files.cpp PROPERTIES HEADER_FILE_ONLY ON)

# The files in windows/ replace these functions of MinGW's libraries, and say why.
set(do_in _ZNKSt7codecvtIwciE5do_inERiPKcS3_RS3_PwS5_RS5_)
target_compile_definitions(rungtime_platform PRIVATE RUNGTIME_DO_IN="${do_in}")
target_sources(rungtime_platform PRIVATE windows/maths.cpp windows/utf8_paths.cpp)
foreach(name ${do_in} sin cos sincos pow)
  target_link_options(rungtime_platform INTERFACE LINKER:--wrap=${name},--undefined=__wrap_${name})
endforeach()

if(NOT TARGET rungtime_host_platform)
  return()
endif()
target_compile_definitions(rungtime_host_platform PRIVATE NTDDI_VERSION=NTDDI_WIN10_RS5)
target_link_libraries(rungtime_host_platform PUBLIC ws2_32 mswsock PRIVATE winmm shell32 shlwapi ole32)

find_program(RUNGTIME_WINDRES NAMES x86_64-w64-mingw32-windres windres REQUIRED)
find_program(RUNGTIME_RSVG_CONVERT rsvg-convert REQUIRED)
find_program(RUNGTIME_ICOTOOL icotool REQUIRED)
set(icon "${PROJECT_SOURCE_DIR}/tools/page/src/icon.svg")
set(manifest "${CMAKE_CURRENT_SOURCE_DIR}/process/windows/rungtime.manifest")
set(resources "${CMAKE_CURRENT_BINARY_DIR}/resources.o")
configure_file(process/windows/rungtime.rc.in rungtime.rc @ONLY)
foreach(size 16 32 48 256)
  list(APPEND draw_icons COMMAND "${RUNGTIME_RSVG_CONVERT}" -w ${size} -o ${size}.png "${icon}")
endforeach()
add_custom_command(OUTPUT "${resources}" ${draw_icons}
  COMMAND "${RUNGTIME_ICOTOOL}" --create -o rungtime.ico 16.png 32.png 48.png --raw 256.png
  COMMAND "${RUNGTIME_WINDRES}" "--preprocessor=${CMAKE_CXX_COMPILER}" --preprocessor-arg=-E
    --preprocessor-arg=-xc --preprocessor-arg=-DRC_INVOKED rungtime.rc "${resources}"
  DEPENDS "${icon}" "${manifest}" "${CMAKE_CURRENT_BINARY_DIR}/rungtime.rc" VERBATIM)
add_custom_target(rungtime_resources DEPENDS "${resources}")
add_dependencies(rungtime_host_platform rungtime_resources)
target_link_libraries(rungtime_host_platform INTERFACE "${resources}")
