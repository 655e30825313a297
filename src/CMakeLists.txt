greenveil_module(base USES fmt::fmt nlohmann_json::nlohmann_json PRIVATE ZLIB::ZLIB)
greenveil_module(signal USES greenveil::base)
greenveil_module(privacy USES greenveil::base PRIVATE PkgConfig::Sodium Boost::headers)
greenveil_module(vehicle USES greenveil::signal greenveil::privacy)
greenveil_module(datacentre USES greenveil::privacy)
greenveil_module(rounds USES greenveil::vehicle greenveil::datacentre)
greenveil_module(control USES greenveil::signal greenveil::privacy PRIVATE PkgConfig::Clp)
if(GREENVEIL_SANITIZE)
  return()
endif()

greenveil_module(sim PRECOMPILE USES greenveil::rounds greenveil::control
                 PRIVATE SUMO::libsumocpp pugixml::pugixml)
greenveil_module(study PRECOMPILE USES greenveil::sim PRIVATE Boost::headers)
greenveil_module(apps PRECOMPILE USES greenveil::study CLI11::CLI11)
target_compile_definitions(greenveil_sim PUBLIC GREENVEIL_VERSION="${PROJECT_VERSION}")

add_executable(greenveil apps/main.cpp)
target_link_libraries(greenveil PRIVATE greenveil::apps)
