# Run after the command is built: completes the man page and the bash completion with what the
# command says of its own commands and options.
execute_process(COMMAND ${WAYRANK} --describe man OUTPUT_VARIABLE REFERENCE
    OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
file(READ ${CMAKE_CURRENT_LIST_DIR}/wayrank.1.in template)
string(CONFIGURE "${template}" page @ONLY)
file(WRITE ${OUTPUT}/wayrank.1 "${page}")

execute_process(COMMAND ${WAYRANK} --describe bash OUTPUT_VARIABLE tables COMMAND_ERROR_IS_FATAL ANY)
file(READ ${CMAKE_CURRENT_LIST_DIR}/completion.bash logic)
file(WRITE ${OUTPUT}/wayrank.bash "${logic}\n${tables}")
