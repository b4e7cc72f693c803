// Results in words for a reader.
#include "bench/results/wording.h"

#include <math.h>

const char *method_name(const char *precond) {
    static const char *const names[][2] = {{"apd", "APD"},      {"direct", "MUMPS"},
                                           {"adef1", "A-DEF1"}, {"tlkm", "TLKM"},
                                           {"cslp", "CSLP"},    {"none", "no preconditioner"}};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (equal(canonical(precond), names[i][0]))
            return names[i][1];
    return precond;
}

const char *cores_wording(const result_row *row) {
    const char *const ranks = counted_text((size_t)fmax(row_number(row, COL_RANKS), 1), "rank");
    const double threads = row_number(row, COL_THREADS);
    return threads > 1 ? format("%s x %.0f threads", ranks, threads) : ranks;
}

const char *rounded_text(double value) {
    if (isnan(value))
        return "";
    return format(fabs(value) >= 999.5 ? "%.0f" : "%.3g", value);
}

const char *counted_text(size_t count, const char *thing) {
    return format("%zu %s%s", count, thing, count == 1 ? "" : "s");
}
