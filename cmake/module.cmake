# Makes the library greenveil::NAME from the folder src/NAME.
# Each folder has an include root of its own, so a header of a folder not listed under USES is not found.
function(greenveil_module name)
  cmake_parse_arguments(MODULE "PRECOMPILE" "" "USES;PRIVATE" ${ARGN})
  set(folder ${PROJECT_SOURCE_DIR}/src/${name})
  set(root ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${root}/greenveil)
  file(CREATE_LINK ${folder} ${root}/greenveil/${name} SYMBOLIC)

  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "main\\.cpp$")
  add_library(greenveil_${name} STATIC ${sources})
  add_library(greenveil::${name} ALIAS greenveil_${name})
  if(MODULE_PRECOMPILE)
    target_precompile_headers(greenveil_${name} PRIVATE <nlohmann/json.hpp> <fmt/core.h> <filesystem> <deque> <set>)
  endif()
  target_include_directories(greenveil_${name} PUBLIC ${root})
  target_link_libraries(greenveil_${name} PUBLIC ${MODULE_USES} PRIVATE ${MODULE_PRIVATE})
endfunction()
