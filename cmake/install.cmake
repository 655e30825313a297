include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS greenveil greenveild)
if(TARGET greenveil-broker-plugin)
  install(TARGETS greenveil-broker-plugin LIBRARY DESTINATION lib/greenveil)
endif()
install(FILES README.md TYPE DOC)
install(DIRECTORY docs examples packaging TYPE DOC)

set(generated ${PROJECT_BINARY_DIR}/manuals)
file(MAKE_DIRECTORY ${generated})
foreach(program greenveil greenveild)
  add_custom_command(OUTPUT ${generated}/${program}.1.gz ${generated}/${program}.bash
                     COMMAND ${program} --manual-page > ${program}.1
                     COMMAND gzip -9nf ${program}.1
                     COMMAND ${program} --bash-completion > ${program}.bash
                     WORKING_DIRECTORY ${generated}
                     DEPENDS ${program})
  install(FILES ${generated}/${program}.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${generated}/${program}.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
          RENAME ${program})
endforeach()
add_custom_target(manuals ALL DEPENDS ${generated}/greenveil.1.gz ${generated}/greenveild.1.gz)

foreach(library base signal privacy survey retiming vehicle datacentre helper rounds control formats sim)
  install(TARGETS greenveil_${library} EXPORT greenveil-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(DIRECTORY src/greenveil/${library} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/greenveil FILES_MATCHING PATTERN *.hpp)
endforeach()
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/greenveil)
install(EXPORT greenveil-targets NAMESPACE greenveil:: DESTINATION ${package_folder})
write_basic_package_version_file(greenveil-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/greenveil-config.cmake cmake/library_dependencies.cmake
              ${PROJECT_BINARY_DIR}/greenveil-config-version.cmake
        DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Greenveil project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Adaptive traffic signal control from connected vehicles that keep their privacy")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Studies in SUMO, services for an NTCIP cabinet, and C++ libraries.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# For netconvert, and for libsumo, whose C++ interface changes with each release.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "sumo (>= 1.15), sumo (<< 1.16)")
# What find_package(greenveil) needs.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "pkg-config, libfmt-dev, nlohmann-json3-dev, libpugixml-dev, zlib1g-dev, \
libtomlplusplus-dev, coinor-libclp-dev, libsodium-dev, libcsv-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "mosquitto, bash-completion")
include(CPack)
