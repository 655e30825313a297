set(GREENVEIL_FILE_BY_FILE "" CACHE STRING
    "The folders to compile a file at a time, which is quicker while you edit them; or all")

option(GREENVEIL_LINT "List one unit for each target, since clang-tidy's time goes on the headers of each" OFF)

# Compiles each of a target's folders as one unit. Most of a file's time goes on the headers and templates that it
# shares with its neighbours. So a name that is private to a file must be unique in its target.
function(compile_folders_whole target)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    file(RELATIVE_PATH path ${CMAKE_CURRENT_SOURCE_DIR} ${source})
    string(REGEX REPLACE "^greenveil/" "" path ${path})
    get_filename_component(folder ${path} DIRECTORY)
    if(GREENVEIL_LINT)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${target})
    elseif(NOT folder IN_LIST GREENVEIL_FILE_BY_FILE AND NOT GREENVEIL_FILE_BY_FILE STREQUAL "all")
      string(MAKE_C_IDENTIFIER "${folder}" group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
endfunction()

# Makes the library greenveil::NAME from the folder src/greenveil/NAME. It fails to build if it includes a header
# of a folder that it does not reach through USES. The subfolder under STANDALONE may include only its own.
function(greenveil_module name)
  cmake_parse_arguments(MODULE "" "STANDALONE" "USES;PRIVATE" ${ARGN})
  set(folder ${PROJECT_SOURCE_DIR}/src/greenveil/${name})
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${folder}/*.cpp ${folder}/*.hpp)
  set(sources ${files})
  list(FILTER sources EXCLUDE REGEX "(\\.hpp|/main\\.cpp)$")
  add_library(greenveil_${name} STATIC ${sources})
  add_library(greenveil::${name} ALIAS greenveil_${name})
  compile_folders_whole(greenveil_${name})
  target_compile_features(greenveil_${name} PUBLIC cxx_std_20)
  target_include_directories(greenveil_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
  target_link_libraries(greenveil_${name} PUBLIC ${MODULE_USES} PRIVATE ${MODULE_PRIVATE})

  set(may_use ${name})
  list(FILTER MODULE_USES INCLUDE REGEX "^greenveil::")
  foreach(used ${MODULE_USES})
    get_target_property(reached ${used} GREENVEIL_MAY_USE)
    list(APPEND may_use ${reached})
  endforeach()
  list(REMOVE_DUPLICATES may_use)
  set_target_properties(greenveil_${name} PROPERTIES EXPORT_NAME ${name} GREENVEIL_MAY_USE "${may_use}")

  set(checker ${PROJECT_SOURCE_DIR}/cmake/check_includes.cmake)
  list(JOIN may_use "," may_use)
  add_custom_command(OUTPUT ${name}.includes-checked
                     COMMAND ${CMAKE_COMMAND} -DFOLDER=${folder} -DMAY_USE=${may_use} -DSTANDALONE=${MODULE_STANDALONE}
                             -P ${checker}
                     COMMAND ${CMAKE_COMMAND} -E touch ${name}.includes-checked
                     DEPENDS ${files} ${checker}
                     COMMENT "Checking what ${name} includes")
  target_sources(greenveil_${name} PRIVATE ${name}.includes-checked)
endfunction()
