find_package(benchmark QUIET)
if(NOT TARGET benchmark::benchmark_main OR GREENVEIL_SANITIZE)
  return()
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(benchmarks ${sources})
target_include_directories(benchmarks PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_compile_definitions(benchmarks PRIVATE PROJECT_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(benchmarks PRIVATE greenveil::testbed PkgConfig::Sodium
                                         benchmark::benchmark_main)
compile_folders_whole(benchmarks)
add_dependencies(benchmarks greenveild)
