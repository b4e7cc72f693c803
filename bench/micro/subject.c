// A kernel with its operands, ready to be checked and timed.
#include "bench/micro/subject.h"

#include <math.h>

static void run_block(const subject *s, int block, int64_t calls) {
    for (int64_t call = 0; call < calls; call++)
        kernel_run(s->kernel, &s->benches[block]);
}

// Threads with blocks of their own need not meet between calls.
static void run_subject(void *data, int64_t calls) {
    const subject *const s = data;
    if (s->blocks == 1) {
        run_block(s, 0, calls);
        return;
    }
#pragma omp parallel for num_threads(s->threads) schedule(static)
    for (int block = 0; block < s->blocks; block++)
        run_block(s, block, calls);
}

subject subject_open(const trial *t, const hb_backend *backend, int threads) {
    hb_index grid = t->grid;
    for (hb_axis axis = HB_X; t->kernel->family == COARSE_OPERATOR && axis < HB_AXES; axis++)
        grid.at[axis] = 2 * grid.at[axis] - 1;
    subject s = {t->kernel, allocate((size_t)t->blocks, sizeof *s.benches), t->blocks, threads};
#pragma omp parallel for num_threads(threads) schedule(static)
    for (int block = 0; block < s.blocks; block++)
        workbench_open(&s.benches[block], backend->kernels[t->precision], t->precision,
                       hb_layout_make((hb_box){.end = grid}, grid, 0),
                       (hb_team){.threads = threads / s.blocks, .tile_width = t->tile_width});
    run_subject(&s, 1);
    return s;
}

void subject_close(subject *s) {
    for (int block = 0; block < s->blocks; block++)
        workbench_close(&s->benches[block]);
}

timed_job subject_job(subject *s) {
    return (timed_job){run_subject, s};
}

double subject_difference(const subject *a, const subject *b) {
    double difference = 0;
    for (int block = 0; block < a->blocks; block++)
        difference = fmax(difference, workbench_difference(&a->benches[block], &b->benches[block]));
    return difference;
}

static bool is_component_of(const operand_component *p, const hb_field *field) {
    return field && (p->start == field->re || p->start == field->im);
}

static stream_access access_to(const operand_component *p, const kernel_entry *k,
                               const workbench *w) {
    if (!is_component_of(p, w->result) && !is_component_of(p, w->also_written))
        return READ;
    return k->cost.updated > 0 ? UPDATED : WRITTEN;
}

// A stream starts at the thread's first row, and is as long as its rows without their padding.
const stream_set *subject_streams(const subject *s) {
    stream_set *const sets = allocate((size_t)s->threads, sizeof *sets);
    const int team = s->threads / s->blocks;
    for (int thread = 0; thread < s->threads; thread++) {
        const workbench *const w = &s->benches[thread / team];
        for (const operand_component *p = w->components; p < w->components + w->component_count;
             p++) {
            const int64_t first = p->rows * (thread % team) / team;
            const int64_t end = p->rows * (thread % team + 1) / team;
            const int64_t aligned = first * p->pitch / HB_CACHE_LINE * HB_CACHE_LINE;
            add_stream(&sets[thread], (stream){p->start + aligned, (end - first) * p->row_bytes,
                                               access_to(p, s->kernel, w)});
        }
    }
    return sets;
}
