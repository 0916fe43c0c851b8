# For find_package(wayrank): wayrank::wayrank is the shared library, and wayrank::static the archive.
include("${CMAKE_CURRENT_LIST_DIR}/wayrank-targets.cmake")
