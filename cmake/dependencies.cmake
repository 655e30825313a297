find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(CLI11 REQUIRED)
find_package(pugixml REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Boost REQUIRED)
pkg_check_modules(Clp REQUIRED IMPORTED_TARGET clp)
pkg_check_modules(Sodium REQUIRED IMPORTED_TARGET libsodium)

find_package(tomlplusplus REQUIRED)
find_library(CSV_LIBRARY csv REQUIRED)
find_file(CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED)

find_package(SUMO CONFIG QUIET)
if(NOT TARGET SUMO::libsumocpp)
  # Debian's sumo package can come without its CMake files.
  find_library(SUMO_LIBRARY sumocpp REQUIRED)
  find_path(SUMO_INCLUDE_DIR libsumo/libsumo.h REQUIRED)
  add_library(SUMO::libsumocpp UNKNOWN IMPORTED)
  set_target_properties(SUMO::libsumocpp PROPERTIES IMPORTED_LOCATION ${SUMO_LIBRARY}
                                                    INTERFACE_INCLUDE_DIRECTORIES ${SUMO_INCLUDE_DIR})
endif()
