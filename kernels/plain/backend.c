// The plain back end, which has the twin of every tuned kernel. Tests and microbenchmarks hold the
// tuned ones against it.
#include "kernels/plain/coarse.h"
#include "kernels/plain/dense.h"
#include "kernels/plain/time_step.h"
#include "kernels/plain/vector_kernels.h"

static size_t scratch_bytes(const hb_team *team, const hb_layout *largest) {
    (void)team;
    return 2 * hb_component_bytes(largest, PRECISION) * TEMPORARIES;
}

static void prolongation(const hb_team *team, hb_transfer t, const hb_field *coarse,
                         const hb_field *fine) {
    prolong_on(team, 0, t, coarse, false, fine);
}

HB_SCHEMES(DECLARE_STENCIL)

const hb_kernels EXPORTED(kernels) = {scratch_bytes, {HB_SCHEMES(LIST_STENCIL)},
                                      restriction,   prolongation,
                                      coarse,        advance,
                                      dots,          combine,
                                      convert,       &dense};
