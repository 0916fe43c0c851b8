add_compile_definitions(_XOPEN_SOURCE=700)

# A fused multiply-add rounds differently, and only some vector paths have one.
add_compile_options(-ffp-contract=off -fno-math-errno)

# libraries.cmake edits the objects' symbols, which it cannot do to the compiler's own bytecode.
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)
add_compile_options(-fno-lto)

add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wvla
                    "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes>")
if(WAYRANK_STRICT)
    add_compile_options(-Werror)
endif()

# assert() states what our own code must ensure, never what input must be. Only test builds check.
if(WAYRANK_TESTS OR WAYRANK_FUZZ)
    add_compile_options(-UNDEBUG)
else()
    add_compile_options(-DNDEBUG)
endif()

# What is installed must not tell where it was built. A debugger finds the sources from their root.
if(WAYRANK_INSTALL)
    foreach(folder ${PROJECT_SOURCE_DIR} ${CMAKE_BINARY_DIR})
        add_compile_options(-fdebug-prefix-map=${folder}=. -fmacro-prefix-map=${folder}=.)
    endforeach()
endif()

if(WAYRANK_SANITIZE)
    set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
    add_compile_options(${sanitizers} -fno-omit-frame-pointer)
    add_link_options(${sanitizers})

    # The sanitizer calls dlopen on the program's behalf, and sees only the older kind of run path.
    add_link_options(LINKER:--disable-new-dtags)
endif()
