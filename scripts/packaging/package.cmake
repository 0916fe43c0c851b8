# The Debian package, which `cpack` makes.
set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES "/\\.git(/|$)" "^${PROJECT_SOURCE_DIR}/build[^/]*/" "/node_modules/")
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_VENDOR "The Wayrank project")
set(CPACK_PACKAGE_CONTACT "The Wayrank project" CACHE STRING "The Debian package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION
"Wayrank generates candidate routes past obstacles, uncertain hazards and
agents, simulates them in the same random worlds, and selects the best within
a time budget. This package has the command, the C library with its headers,
the manual and the examples.")

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)

# These have dpkg run ldconfig, and tell other packages what to depend on for the library.
set(control ${PROJECT_BINARY_DIR}/packaging)
file(WRITE ${control}/triggers "activate-noawait ldconfig\n")
file(WRITE ${control}/shlibs "libwayrank ${PROJECT_VERSION_MAJOR} wayrank (>= ${PROJECT_VERSION})\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${control}/triggers ${control}/shlibs)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/debian.cmake)
set(CPACK_WAYRANK_PROGRAMS ${program_folder})
set(CPACK_WAYRANK_LIBRARIES ${library_folder})
set(CPACK_WAYRANK_MODULES ${module_folder})
set(CPACK_WAYRANK_MANUALS ${CMAKE_INSTALL_MANDIR})
set(CPACK_WAYRANK_STRIP ${CMAKE_STRIP})

include(CPack)
