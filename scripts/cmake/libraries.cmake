# The shared and the static library. An archive has no hidden symbols: any of ours could clash with
# one of the user's. So the objects are joined into one, in which those can be made local,
# together with those that the compiler adds, such as the locks of OpenMP.
set(public_object ${PROJECT_BINARY_DIR}/wayrank.o)
separate_arguments(user_flags UNIX_COMMAND "${CMAKE_C_FLAGS}")
list(FILTER user_flags INCLUDE REGEX "^-m|^--target=")
add_custom_command(
    OUTPUT ${public_object}
    COMMAND ${CMAKE_C_COMPILER} ${user_flags} -r -nostdlib -o ${public_object}
        -Wl,-d,--force-group-allocation,--whole-archive $<TARGET_FILE:wayrank> -Wl,--no-whole-archive
    COMMAND ${CMAKE_OBJCOPY} --localize-hidden --wildcard --keep-global-symbol=wr_* ${public_object}
    DEPENDS wayrank
    VERBATIM)
add_custom_target(wayrank_public_object DEPENDS ${public_object})

# Builds the library's code into `target`, with only its public symbols in reach.
function(add_public_object target)
    target_sources(${target} PRIVATE ${public_object})
    target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:wayrank_dependencies>)
    set_target_properties(${target} PROPERTIES LINKER_LANGUAGE C)

    # Or else each target would make the object for itself, all at once.
    add_dependencies(${target} wayrank_public_object)
endfunction()

add_library(wayrank_shared SHARED)
add_library(wayrank_static STATIC)
foreach(library wayrank_shared wayrank_static)
    add_public_object(${library})
    set_target_properties(${library} PROPERTIES OUTPUT_NAME wayrank)
    target_include_directories(${library} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
endforeach()

# A program keeps working with later releases, so the soname changes only with the major version.
set_target_properties(wayrank_shared PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_library(wayrank::static ALIAS wayrank_static)
if(BUILD_SHARED_LIBS)
    add_library(wayrank::wayrank ALIAS wayrank_shared)
else()
    add_library(wayrank::wayrank ALIAS wayrank_static)
endif()
