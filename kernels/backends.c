// The table of back ends, and the choice among them at run time.
#include "kernels/kernels.h"

#include <string.h>

extern const hb_kernels hb_plain_double, hb_plain_single, hb_generic_double, hb_generic_single;

static bool always(void) {
    return true;
}

#if defined(__x86_64__)
extern const hb_kernels hb_avx2_double, hb_avx2_single, hb_avx512_double, hb_avx512_single;

static bool has_avx2(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

static bool has_avx512(void) {
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
}
#endif

const hb_backend hb_backends[] = {
#if defined(__x86_64__)
    {"avx512", has_avx512, {&hb_avx512_double, &hb_avx512_single}},
    {"avx2", has_avx2, {&hb_avx2_double, &hb_avx2_single}},
#endif
    {"generic", always, {&hb_generic_double, &hb_generic_single}},
    {"plain", always, {&hb_plain_double, &hb_plain_single}},
    {.name = NULL},
};

const hb_backend *const hb_twins = &hb_backends[sizeof hb_backends / sizeof *hb_backends - 2];

const hb_backend *hb_backend_find(const char *name) {
    for (const hb_backend *backend = hb_backends; backend->name; backend++)
        if ((!name || strcmp(name, backend->name) == 0) && backend->available())
            return backend;
    return NULL;
}
