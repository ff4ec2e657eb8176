# The site's engine. `tools/dev site` puts engine.js and engine.wasm into the page.
add_library(rungtime_browser OBJECT exports.cpp)
target_link_libraries(rungtime_browser PUBLIC rungtime_api PRIVATE rungtime_options)
if(NOT EMSCRIPTEN)
  set_target_properties(rungtime_browser PROPERTIES EXCLUDE_FROM_ALL ON) # Only the linter reads it.
  return()
endif()

add_executable(engine)
target_link_libraries(engine PRIVATE rungtime_browser)
set(imports "${CMAKE_CURRENT_SOURCE_DIR}/imports.js")
set_target_properties(engine PROPERTIES LINK_DEPENDS "${imports}")
target_link_options(engine PRIVATE --no-entry "--js-library=${imports}"
  -sEXPORTED_FUNCTIONS=_rungtime_make_room,_rungtime_answer,_rungtime_keep_time
  -sEXPORTED_RUNTIME_METHODS=HEAPU8,UTF8ToString -sINCOMING_MODULE_JS_API=instantiateWasm
  -sMODULARIZE -sEXPORT_NAME=createEngine -sENVIRONMENT=worker -sFILESYSTEM=0 -sDYNAMIC_EXECUTION=0)
