# What `cmake --install` gives; modules.cmake adds the modules. Nothing here holds the prefix, which
# may be chosen as late as the installing, or change afterwards.
include(CMakePackageConfigHelpers)

set(generated ${PROJECT_BINARY_DIR}/packaging)
file(MAKE_DIRECTORY ${generated})

# After `sudo cmake --install` this list belongs to root, and its folder's owner could not rewrite it.
if(is_top_level)
    install(CODE "file(REMOVE \"${PROJECT_BINARY_DIR}/install_manifest.txt\")")
endif()

install(TARGETS wayrank_command DESTINATION ${program_folder})
install(TARGETS wayrank_shared wayrank_static EXPORT wayrank
    DESTINATION ${library_folder} INCLUDES DESTINATION ${header_folder})
install(DIRECTORY include/wayrank DESTINATION ${header_folder})

# scripts/run builds only the command, and that build should be ready to install too.
add_dependencies(wayrank_command wayrank_shared wayrank_static)

# The CMake package. A program with the archive in it may be anywhere, so its run path has to tell
# it where the modules are.
set_target_properties(wayrank_shared PROPERTIES EXPORT_NAME wayrank)
set_target_properties(wayrank_static PROPERTIES EXPORT_NAME static)
foreach(flag ${dependency_flags})
    target_link_libraries(wayrank_static INTERFACE $<INSTALL_INTERFACE:${flag}>)
endforeach()
target_link_options(wayrank_static INTERFACE
    "$<INSTALL_INTERFACE:LINKER:-rpath,$<INSTALL_PREFIX>/${module_folder}>")

write_basic_package_version_file(${generated}/wayrank-config-version.cmake
    COMPATIBILITY SameMajorVersion)
install(EXPORT wayrank NAMESPACE wayrank:: FILE wayrank-targets.cmake
    DESTINATION ${library_folder}/cmake/wayrank)
install(FILES scripts/packaging/wayrank-config.cmake ${generated}/wayrank-config-version.cmake
    DESTINATION ${library_folder}/cmake/wayrank)

# The pkg-config file.
file(RELATIVE_PATH way_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX}/)
string(REGEX REPLACE "/$" "" way_to_prefix ${way_to_prefix})
list(JOIN dependency_flags " " private_flags)
configure_file(scripts/packaging/wayrank.pc.in ${generated}/wayrank.pc @ONLY)
install(FILES ${generated}/wayrank.pc DESTINATION ${library_folder}/pkgconfig)

# The man page and the completion, which the command itself has to be run for.
if(NOT CMAKE_CROSSCOMPILING)
    set(templates ${PROJECT_SOURCE_DIR}/scripts/packaging)
    add_custom_command(TARGET wayrank_command POST_BUILD
        COMMAND ${CMAKE_COMMAND} -DWAYRANK=$<TARGET_FILE:wayrank_command> -DVERSION=${PROJECT_VERSION}
            -DOUTPUT=${generated} -P ${templates}/describe.cmake
        BYPRODUCTS ${generated}/wayrank.1 ${generated}/wayrank.bash
        VERBATIM)
    set_property(TARGET wayrank_command APPEND PROPERTY LINK_DEPENDS
        ${templates}/describe.cmake ${templates}/wayrank.1.in ${templates}/completion.bash)

    install(FILES ${generated}/wayrank.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
    install(FILES ${generated}/wayrank.bash RENAME wayrank
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()

# The examples are not under doc/, which small systems leave out. A link there keeps the manual's
# own links whole.
set(manual_folder ${CMAKE_INSTALL_DATAROOTDIR}/doc/wayrank)
file(CREATE_LINK ../../wayrank/examples ${generated}/examples SYMBOLIC)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/wayrank)
install(DIRECTORY docs DESTINATION ${manual_folder})
install(FILES README.md LICENSE scripts/packaging/copyright ${generated}/examples DESTINATION ${manual_folder})
