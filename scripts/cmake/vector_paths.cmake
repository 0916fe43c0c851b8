# Builds the trial kernel once more into `target`, with `lanes` worlds to a vector and the
# compiler flags that follow. sim/kernel/kernel.c chooses among the paths at run time.
function(add_vector_path target name lanes)
    add_library(wayrank_${name} OBJECT
        ${PROJECT_SOURCE_DIR}/sim/kernel/draw.c ${PROJECT_SOURCE_DIR}/sim/kernel/run.c)
    target_compile_definitions(wayrank_${name} PRIVATE WR_PATH=${name} WR_LANES=${lanes})
    target_compile_options(wayrank_${name} PRIVATE ${ARGN})
    target_link_libraries(wayrank_${name} PRIVATE wayrank_internals)
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:wayrank_${name}>)
endfunction()

# These loops are the whole cost of a trial.
set_source_files_properties(sim/kernel/draw.c sim/kernel/run.c sim/course/sweep.c
    sim/course/kinds/shape.c PROPERTIES COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:-O3>)
