# What the installed libraries link. This file is installed with them.
find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
find_package(ZLIB REQUIRED)
find_package(tomlplusplus REQUIRED)
pkg_check_modules(Clp REQUIRED IMPORTED_TARGET clp)
pkg_check_modules(Sodium REQUIRED IMPORTED_TARGET libsodium)

if(NOT TARGET csv::csv)
  find_library(CSV_LIBRARY csv REQUIRED)
  add_library(csv::csv UNKNOWN IMPORTED)
  set_target_properties(csv::csv PROPERTIES IMPORTED_LOCATION ${CSV_LIBRARY})
endif()

if(NOT TARGET nlopt::nlopt)
  # No installed header includes it, so a program that links these libraries needs only its run-time package.
  find_library(NLOPT_LIBRARY NAMES nlopt libnlopt.so.0 REQUIRED)
  add_library(nlopt::nlopt UNKNOWN IMPORTED)
  set_target_properties(nlopt::nlopt PROPERTIES IMPORTED_LOCATION ${NLOPT_LIBRARY})
endif()

# Likewise for these, whose run-time packages come with SUMO.
foreach(name freexl minizip)
  if(NOT TARGET ${name}::${name})
    find_library(${name}_LIBRARY NAMES ${name} lib${name}.so.1 REQUIRED)
    add_library(${name}::${name} UNKNOWN IMPORTED)
    set_target_properties(${name}::${name} PROPERTIES IMPORTED_LOCATION ${${name}_LIBRARY})
  endif()
endforeach()

# Setting SUMO_LIBRARY and SUMO_INCLUDE_DIR chooses a SUMO other than the system's.
if(NOT SUMO_LIBRARY)
  find_package(SUMO CONFIG QUIET)
endif()
if(NOT TARGET SUMO::libsumocpp)
  # Debian's sumo package can come without its CMake files.
  find_library(SUMO_LIBRARY sumocpp REQUIRED)
  find_path(SUMO_INCLUDE_DIR libsumo/libsumo.h REQUIRED)
  add_library(SUMO::libsumocpp UNKNOWN IMPORTED)
  set_target_properties(SUMO::libsumocpp PROPERTIES IMPORTED_LOCATION ${SUMO_LIBRARY}
                                                    INTERFACE_INCLUDE_DIRECTORIES ${SUMO_INCLUDE_DIR})
endif()
