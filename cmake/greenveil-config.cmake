include(${CMAKE_CURRENT_LIST_DIR}/library_dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/greenveil-targets.cmake)

foreach(component ${greenveil_FIND_COMPONENTS})
  if(NOT TARGET greenveil::${component} AND greenveil_FIND_REQUIRED_${component})
    set(greenveil_FOUND FALSE)
    set(greenveil_NOT_FOUND_MESSAGE "Greenveil has no library named ${component}")
  endif()
endforeach()
