find_package(GTest QUIET)
find_package(rapidcheck QUIET)
if(NOT TARGET GTest::gmock_main OR NOT TARGET rapidcheck)
  return()
endif()
include(GoogleTest)

# Tests are many and rarely slow, so compile time counts for more than run time.
add_compile_options(-O0)
add_custom_target(all_tests)

# The linker keeps the first copy of each template, which would be a test's unoptimised one, for the libraries too.
function(link_modules_first name)
  foreach(used ${ARGN})
    if(used MATCHES "^greenveil::")
      get_target_property(reached ${used} GREENVEIL_MAY_USE)
      list(APPEND modules ${reached})
    endif()
  endforeach()
  list(REMOVE_DUPLICATES modules)
  list(TRANSFORM modules REPLACE ".+" "$<TARGET_FILE:greenveil_\\0>")
  target_link_options(${name} PRIVATE LINKER:--whole-archive ${modules} LINKER:--no-whole-archive)
endfunction()

# One program from the tests in the given folders.
function(greenveil_tests name)
  cmake_parse_arguments(TESTS "" "" "FOLDERS;USES" ${ARGN})
  list(TRANSFORM TESTS_FOLDERS APPEND /*.cpp)
  file(GLOB sources CONFIGURE_DEPENDS ${TESTS_FOLDERS})
  add_executable(${name} ${sources})
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(${name} PRIVATE PROJECT_DIR="${PROJECT_SOURCE_DIR}" BUILD_DIR="${PROJECT_BINARY_DIR}")
  target_link_libraries(${name} PRIVATE ${TESTS_USES} GTest::gmock_main rapidcheck)
  link_modules_first(${name} ${TESTS_USES})
  compile_folders_whole(${name})
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
                       PROPERTIES TIMEOUT 600 ENVIRONMENT RC_PARAMS=seed=1)
  add_dependencies(all_tests ${name})
endfunction()

# Tests start in this order, so the short ones come last and no core is left waiting for a long one.
if(NOT GREENVEIL_SANITIZE)
  greenveil_tests(system_tests FOLDERS sim study apps testbed daemon
                  USES greenveil::study greenveil::testbed pugixml::pugixml SUMO::libsumocpp)
  add_dependencies(system_tests greenveil greenveild manuals)

  # A test builds this against an installed copy. It is listed here so that clang-tidy sees it.
  add_executable(own_controller ${PROJECT_SOURCE_DIR}/examples/own-controller/main.cpp)
  target_link_libraries(own_controller PRIVATE greenveil::sim)
endif()

greenveil_tests(core_tests FOLDERS base signal privacy survey retiming vehicle helper rounds audit control formats field released
                USES greenveil::audit greenveil::field Boost::headers)
if(GREENVEIL_SANITIZE)
  target_compile_options(core_tests PRIVATE -fno-sanitize=fuzzer-no-link)
endif()

# Fuzzers link only under the sanitizers. Elsewhere they are listed so that clang-tidy sees them.
file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/*.cpp)
foreach(source ${fuzzers})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(${name} PRIVATE PROJECT_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE greenveil::rounds greenveil::field)
  if(GREENVEIL_SANITIZE)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
    link_modules_first(${name} greenveil::rounds greenveil::field)
    add_dependencies(all_tests ${name})
    # In so short a run, ranking inputs by their entropy takes longer than running them.
    add_test(NAME ${name} COMMAND ${name} -seed=1 -runs=10000 -max_len=512 -entropic=0)
    # They are the longest, so they start first.
    set_tests_properties(${name} PROPERTIES COST 1000)
  endif()
endforeach()
