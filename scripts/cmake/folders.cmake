# Where things are installed. Each is relative to the prefix, so that an installation can move.
if(WAYRANK_INSTALL)
    include(GNUInstallDirs)
    file(RELATIVE_PATH program_folder ${CMAKE_INSTALL_PREFIX}/ ${CMAKE_INSTALL_FULL_BINDIR})
    file(RELATIVE_PATH library_folder ${CMAKE_INSTALL_PREFIX}/ ${CMAKE_INSTALL_FULL_LIBDIR})
    file(RELATIVE_PATH header_folder ${CMAKE_INSTALL_PREFIX}/ ${CMAKE_INSTALL_FULL_INCLUDEDIR})
else()
    # GNUInstallDirs would write in a parent project's cache.
    set(program_folder bin)
    set(library_folder lib)
endif()

# A module's interface is private, so a release must never open another's.
set(module_subfolder wayrank/${PROJECT_VERSION})
set(module_folder ${library_folder}/${module_subfolder})
