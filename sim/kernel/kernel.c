#include "sim/kernel/kernel.h"

#include <string.h>

wr_draw_function wr_draw_avx2, wr_draw_avx512;
wr_luck_function wr_draw_luck_portable, wr_draw_luck_avx2, wr_draw_luck_avx512;
wr_run_function wr_run_portable, wr_run_avx2, wr_run_avx512;

/* Widest first. */
static const wr_kernel kernels[] = {
#ifdef __x86_64__
    {"avx512", wr_draw_avx512, wr_draw_luck_avx512, wr_run_avx512},
    {"avx2", wr_draw_avx2, wr_draw_luck_avx2, wr_run_avx2},
#endif
    {"portable", wr_draw_portable, wr_draw_luck_portable, wr_run_portable},
};

static bool is_supported(const wr_kernel *kernel)
{
#ifdef __x86_64__
    if (strcmp(kernel->name, "avx512") == 0) {
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    }
    if (strcmp(kernel->name, "avx2") == 0) {
        return __builtin_cpu_supports("avx2");
    }
#endif
    return strcmp(kernel->name, "portable") == 0;
}

bool wr_choose_kernel(const char *name, const wr_kernel **kernel, wr_error *error)
{
    for (size_t i = 0; i < WR_COUNT(kernels); i++) {
        if ((!name || strcmp(name, kernels[i].name) == 0) && is_supported(&kernels[i])) {
            *kernel = &kernels[i];
            return true;
        }
    }
    return wr_reject(error,
                     "this processor has no vector path \"%s\"; the paths are avx512, avx2 and "
                     "portable",
                     name);
}
