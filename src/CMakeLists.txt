add_compile_definitions(GREENVEIL_VERSION="${PROJECT_VERSION}")

greenveil_module(base USES fmt::fmt nlohmann_json::nlohmann_json PRIVATE ZLIB::ZLIB)
greenveil_module(signal USES greenveil::base)
greenveil_module(privacy STANDALONE prio3 USES greenveil::base PRIVATE PkgConfig::Sodium $<BUILD_INTERFACE:Boost::headers>)
greenveil_module(survey USES greenveil::signal greenveil::privacy)
greenveil_module(retiming USES greenveil::survey PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen> nlopt::nlopt)
greenveil_module(vehicle USES greenveil::survey)
greenveil_module(datacentre USES greenveil::privacy)
greenveil_module(helper USES greenveil::privacy)
greenveil_module(rounds USES greenveil::vehicle greenveil::datacentre greenveil::helper)
greenveil_module(control USES greenveil::signal greenveil::privacy PRIVATE PkgConfig::Clp)
greenveil_module(audit USES greenveil::rounds PRIVATE Boost::headers)
greenveil_module(formats USES greenveil::signal
                 PRIVATE csv::csv tomlplusplus::tomlplusplus pugixml::pugixml freexl::freexl minizip::minizip)
greenveil_module(field USES greenveil::vehicle greenveil::datacentre greenveil::helper greenveil::control
                      greenveil::formats greenveil::retiming
                 PRIVATE PkgConfig::Mosquitto PkgConfig::NetSnmp PkgConfig::Httplib SQLite::SQLite3 OpenSSL::Crypto
                         spdlog::spdlog)
if(GREENVEIL_SANITIZE)
  # No fuzzer aims at these, and counting their branches would only slow their tests.
  target_compile_options(greenveil_retiming PRIVATE -fno-sanitize=fuzzer-no-link)
  target_compile_options(greenveil_audit PRIVATE -fno-sanitize=fuzzer-no-link)
  return()
endif()

greenveil_module(sim USES greenveil::rounds greenveil::control greenveil::retiming greenveil::formats
                 PRIVATE SUMO::libsumocpp pugixml::pugixml)
greenveil_module(study USES greenveil::sim PRIVATE Boost::headers)
target_compile_definitions(greenveil_study PRIVATE GREENVEIL_CHART_JS="${CHART_JS}")
greenveil_module(testbed USES greenveil::sim greenveil::field PRIVATE SUMO::libsumocpp)
greenveil_module(cli USES greenveil::base PRIVATE CLI11::CLI11)
greenveil_module(apps USES greenveil::study greenveil::audit greenveil::testbed greenveil::cli)
greenveil_module(daemon USES greenveil::field greenveil::cli)

# Its headers bring Mosquitto itself, which a study has no use for.
find_path(MOSQUITTO_PLUGIN_HEADERS mosquitto_plugin.h)
if(MOSQUITTO_PLUGIN_HEADERS)
  add_library(greenveil-broker-plugin MODULE greenveil/broker/plugin.cpp)
  target_include_directories(greenveil-broker-plugin SYSTEM PRIVATE ${MOSQUITTO_PLUGIN_HEADERS})
  set_target_properties(greenveil-broker-plugin PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})
endif()

add_executable(greenveil greenveil/apps/main.cpp)
target_link_libraries(greenveil PRIVATE greenveil::apps)
add_executable(greenveild greenveil/daemon/main.cpp)
target_link_libraries(greenveild PRIVATE greenveil::daemon)
