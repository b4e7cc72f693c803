// What the C library's functions cost a simulated core. The linker's --wrap leads their calls here.
#include "bench/simulation/smpi/core.h"

enum { FUNCTION_STEPS = 20, CALL_STEPS = 4, BYTES_A_STEP = 32 };

static void use_bytes(const void *start, size_t bytes) {
    core *const c = running_core;
    double found[WHEREABOUTS] = {0};
    steps_taken += CALL_STEPS + bytes / BYTES_A_STEP;
    if (!c || bytes < HB_PAGE / 8) // a few bytes do not bring in a page
        return;
    running_core = NULL; // the caches' model calls the library too
    caches_use(&c->caches, start, bytes, found);
    c->owed += fresh_seconds(c, found[FRESH]);
    running_core = c;
}

// NOLINTBEGIN(bugprone-reserved-identifier, bugprone-macro-parentheses)
#define COSTS(type, name, parameters, arguments, charge)                                           \
    type __real_##name parameters;                                                                 \
    type __wrap_##name parameters;                                                                 \
    type __wrap_##name parameters {                                                                \
        charge;                                                                                    \
        return __real_##name arguments;                                                            \
    }

COSTS(void *, memcpy, (void *to, const void *from, size_t bytes), (to, from, bytes),
      use_bytes(to, bytes))
COSTS(void *, memset, (void *to, int value, size_t bytes), (to, value, bytes), use_bytes(to, bytes))
COSTS(double, sin, (double x), (x), steps_taken += FUNCTION_STEPS)
COSTS(double, cos, (double x), (x), steps_taken += FUNCTION_STEPS)
COSTS(double, pow, (double x, double y), (x, y), steps_taken += FUNCTION_STEPS)
COSTS(double, cabs, (double complex z), (z), steps_taken += FUNCTION_STEPS)

void __real_sincos(double x, double *sine, double *cosine);
void __wrap_sincos(double x, double *sine, double *cosine);
void __wrap_sincos(double x, double *sine, double *cosine) {
    steps_taken += FUNCTION_STEPS + FUNCTION_STEPS / 2;
    __real_sincos(x, sine, cosine);
}
// NOLINTEND(bugprone-reserved-identifier, bugprone-macro-parentheses)
