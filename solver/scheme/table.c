// The schemes by name.
#include "solver/scheme/table.h"

#include "solver/support/names.h"

const hb_named_scheme hb_schemes[] = {{"five-point", &hb_five_point, NULL},
                                      {"compact", &hb_compact, &hb_compact_3d},
                                      {"seven-point", NULL, &hb_seven_point},
                                      {.name = NULL}};

const hb_scheme *hb_scheme_of(const hb_options *options, hb_index grid) {
    const hb_named_scheme *const named = hb_find(HB_NAMES(hb_schemes), options->scheme);
    return hb_dimensions(grid) == 2 ? named->in_2d : named->in_3d;
}
