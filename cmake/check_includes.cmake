# Fails if a file under FOLDER includes a header of ours from outside the folders in MAY_USE, which commas part.
# Those under FOLDER/STANDALONE may include only each other.
get_filename_component(name ${FOLDER} NAME)
file(GLOB_RECURSE files RELATIVE ${FOLDER} ${FOLDER}/*.cpp ${FOLDER}/*.hpp)
foreach(file ${files})
  string(REPLACE "," "|" allowed "${MAY_USE}")
  if(STANDALONE AND file MATCHES "^${STANDALONE}/")
    set(allowed ${name}/${STANDALONE})
  endif()
  file(STRINGS ${FOLDER}/${file} lines REGEX "^[ \t]*#[ \t]*include")
  foreach(line ${lines})
    # A path that climbs, or a macro, could lead anywhere.
    if(line MATCHES "\\.\\./" OR NOT line MATCHES "[\"<]" OR
       (line MATCHES "greenveil/" AND NOT line MATCHES "[\"<]greenveil/(${allowed})/"))
      string(REPLACE "|" ", " folders "${allowed}")
      message(FATAL_ERROR "${FOLDER}/${file}: forbidden include: ${line}\nIt may use only: ${folders}")
    endif()
  endforeach()
endforeach()
