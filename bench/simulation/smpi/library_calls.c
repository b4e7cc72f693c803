// What the C library's functions cost a simulated core. The linker's --wrap leads their calls here.
#include "bench/simulation/smpi/meter.h"

enum { FUNCTION_STEPS = 20, CALL_STEPS = 4, BYTES_A_STEP = 32 };

// `from` is NULL for a fill.
static void write_bytes(const void *to, const void *from, size_t bytes) {
    steps_taken += CALL_STEPS;
    const size_t steps = bytes / BYTES_A_STEP;
    if (!running_core || bytes < HB_PAGE / 8) { // a few bytes do not bring in a page
        steps_taken += steps;
        return;
    }
    meter m = meter_start();
    meter_use(&m, from, from ? bytes : 0, false);
    meter_use(&m, to, bytes, true);
    meter_stop(&m,
               metered_seconds(&m, m.core->costs->stream, (double)steps * m.core->step_seconds));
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
      write_bytes(to, from, bytes))
COSTS(void *, memset, (void *to, int value, size_t bytes), (to, value, bytes),
      write_bytes(to, NULL, bytes))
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
