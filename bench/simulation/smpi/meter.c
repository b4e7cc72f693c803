// Charging a simulated core for one call of a kernel.
#include "bench/simulation/smpi/meter.h"

#include <math.h>

meter meter_start(void) {
    const meter m = {running_core};
    charge_steps(m.core);
    running_core = NULL;
    return m;
}

void meter_use(meter *m, const void *start, size_t bytes, bool written) {
    double found[WHEREABOUTS] = {0};
    caches_use(&m->core->caches, start, bytes, found);
    for (whereabouts where = IN_L2; where < FRESH; where++)
        m->found[where] += found[where] * (written ? 2 : 1);
    m->found[FRESH] += found[FRESH];
}

double metered_seconds(const meter *m, const kernel_cost *cost, double seconds) {
    const double *const found = m->found;
    const double all = fmax(found[IN_L2] + found[IN_L3] + found[IN_MEMORY], 1);
    const double fetching = seconds * found[IN_L2] / all + found[IN_L3] / cost->rate[IN_L3] +
                            found[IN_MEMORY] / cost->rate[IN_MEMORY];
    return fmax(fmax(seconds, fetching), found[IN_MEMORY] / m->core->memory_rate) +
           fresh_seconds(m->core, found[FRESH]);
}

void meter_stop(const meter *m, double seconds) {
    m->core->owed += seconds;
    core_resume(m->core);
}
