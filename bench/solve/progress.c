// Showing how a solve or a survey goes, and keeping its history.
#include "bench/solve/progress.h"

#include "bench/text/number.h"

#include <math.h>

enum { FIRST_ITERATIONS = 30, FIRST_SOURCES = 3 }; // these are all shown

// In seconds. The pause between lines is a share of the time so far, so that a day's survey takes
// some hundreds of lines.
static const double LEAST_PAUSE = 1, LONGEST_PAUSE = 300, PAUSE_SHARE = 0.1;

// After the first source, iterations are shown only to break a silence this much longer.
static const double SILENCE = 60;

static double pause_at(const progress *p, double now) {
    return fmin(fmax(PAUSE_SHARE * (now - p->start), LEAST_PAUSE), LONGEST_PAUSE);
}

void progress_on_iteration(void *data, int iteration, double residual) {
    progress *const p = data;
    if (p->source >= p->sources)
        return;
    const double now = MPI_Wtime();
    const bool is_due = p->solved == 0
                            ? iteration <= FIRST_ITERATIONS || now - p->last_line > LEAST_PAUSE
                            : now - p->last_line > pause_at(p, now) + SILENCE;
    if (p->report && is_due) {
        fprintf(p->report, "  iteration %3d  residual %.2e  %7.2f s\n", iteration, residual,
                now - p->start);
        p->last_line = now;
    }
    if (p->keeps_history) {
        result_row row = {0};
        row_set(&row, COL_SOURCE, format("%zu", p->source + 1));
        row_set_number(&row, COL_ITERATION, iteration);
        row_set_number(&row, COL_RESIDUAL, residual);
        row_set_number(&row, COL_SECONDS, now - p->start);
        table_add(&p->history, row);
    }
}

// The time left goes by the sources' own times and not by the clock, since a direct solver ends a
// whole batch at once.
void progress_on_source(progress *p, int iterations, double seconds) {
    p->source++;
    p->solved++;
    p->solved_s += seconds;
    const double now = MPI_Wtime();
    const size_t left = p->sources - p->source;
    const bool is_due =
        p->solved <= FIRST_SOURCES || left == 0 || now - p->last_line > pause_at(p, now);
    if (!p->report || p->sources == 1 || !is_due)
        return;
    fprintf(p->report, "source %zu of %zu: %d iteration%s in %.3g s; %s so far", p->source,
            p->sources, iterations, iterations == 1 ? "" : "s", seconds,
            duration_text(now - p->start));
    if (left > 0)
        fprintf(p->report, ", about %s left",
                duration_text(p->solved_s / (double)p->solved * (double)left));
    fputc('\n', p->report);
    p->last_line = now;
}
