/* A module is sought from where this code finds itself, so that an installation can be moved, and
 * the build folder need not be known. scripts/cmake/modules.cmake defines the folders' names. */
#include "base/module.h"

#include "base/file.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>

#define FLAGS (RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE)
#define PREFIX_TO_MODULES "/" WR_LIBRARIES "/" WR_MODULES

static void *open_in(const char *folder, const char *subfolder, const char *name)
{
    char path[2 * PATH_MAX];

    wr_format(path, sizeof path, "%s%s/%s", folder, subfolder, name);
    return dlopen(path, FLAGS);
}

/* Without links, and without a slash at its end. */
static bool find_folder(const char *file, char folder[PATH_MAX])
{
    WR_TRY(realpath(file, folder));
    folder[wr_file_name(folder) - folder - 1] = '\0';
    return true;
}

static void *open_near_library(const char *name)
{
    static const char in_this_code = 0;
    char folder[PATH_MAX];
    Dl_info symbol;
    void *holder = NULL;

    if (!dladdr1(&in_this_code, &symbol, &holder, RTLD_DL_LINKMAP)) {
        return NULL;
    }

    /* Where this code is part of the program, what holds it has an empty name. */
    if (!find_folder(((const struct link_map *)holder)->l_name, folder)) {
        return NULL;
    }

    void *module = open_in(folder, "/" WR_MODULES, name);
    return module ? module : open_in(folder, "", name);
}

static void *open_near_program(const char *name)
{
    static const char ending[] = "/" WR_PROGRAMS;
    char folder[PATH_MAX];

    if (!find_folder("/proc/self/exe", folder)) {
        return NULL;
    }

    void *module = open_in(folder, "", name);
    size_t length = strlen(folder);

    /* Only an installed program has a prefix. The folders above any other cannot be trusted. */
    if (module || length < strlen(ending) ||
        strcmp(folder + length - strlen(ending), ending) != 0) {
        return module;
    }
    folder[length - strlen(ending)] = '\0';
    return open_in(folder, PREFIX_TO_MODULES, name);
}

static void *open_module(const char *name)
{
    void *module = open_near_library(name);

    module = module ? module : open_near_program(name);

    /* The run path, which pkg-config and CMake give to a program that links the archive. */
    module = module ? module : dlopen(name, FLAGS);

    /* For one that was linked by hand: the configured prefix, and the Debian package's. */
    module = module ? module : open_in(WR_PREFIX, PREFIX_TO_MODULES, name);
    return module ? module : open_in("/usr", PREFIX_TO_MODULES, name);
}

void *wr_find_in_module(const char *name, const char *symbol)
{
    void *module = open_module(name);
    void *address = module ? dlsym(module, symbol) : NULL;

    if (module) {
        dlclose(module);
    }
    return address;
}
