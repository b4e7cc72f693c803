// The options of `solve`.
#include "bench/solve/options.h"

#include <string.h>

#define AT(member) offsetof(solve_settings, member)

const option *case_options(void) {
    return columns_as_options(option_columns());
}

const option output_options[] = {
    {"output", VALUE_TEXT, AT(output), "U.npy",
     .help = "write the wavefield; or .vti, for ParaView"},
    {"traces", VALUE_TEXT, AT(traces), "FILE.npy",
     .help = "write the field at the receivers; or .csv. After a kill, the same command resumes"},
    {"csv", VALUE_TEXT, AT(csv), "FILE|-", .help = "add the result to a file, or print it alone"},
    {"history", VALUE_TEXT, AT(history), "FILE", .help = "write each iteration's residual as CSV"},
    {"plot", VALUE_TEXT, AT(plot), "FILE.png",
     .help = "draw the model and the first wavefield; or .svg, .pdf"},
    {"quiet", VALUE_FLAG, AT(quiet), "", .help = "show no progress and no summary"},
    {.name = NULL},
};

void settings_copy(solve_settings *to, const solve_settings *from, column_set options) {
    for (const column *c = options.items; *c; c++) {
        const column_spec *const spec = &column_specs[*c];
        memcpy((char *)to + spec->offset, (const char *)from + spec->offset, spec->size);
    }
}

result_row case_row(const solve_settings *settings, int ranks) {
    const column_set options = option_columns();
    result_row row = {0};
    for (const column *c = options.items; *c; c++) {
        const column_spec *const spec = &column_specs[*c];
        row_set(&row, *c, value_text(spec->type, (const char *)settings + spec->offset));
    }
    row_set_number(&row, COL_RANKS, ranks);
    return row;
}

hb_status settings_from_row(const result_row *row, solve_settings *settings, hb_message *message) {
    const column_set options = option_columns();
    for (const column *c = options.items; *c; c++)
        if (row_has_value(row, *c)) {
            const option o = column_option(*c);
            TRY(option_set(&o, row_text(row, *c), settings, message));
        }
    return HB_OK;
}
