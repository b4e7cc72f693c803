// Going through a dissection tree with a team of threads.
#include "solver/direct/tree.h"

#include <omp.h>

void hb_visit_root(const hb_tree *tree, hb_visit *visit, void *job) {
    if (!tree->root)
        return;
    if (tree->root->threads == 1) {
        const uint64_t mode = hb_flush_subnormals();
        visit(job, tree->root);
        hb_restore_subnormals(mode);
        return;
    }
#pragma omp parallel num_threads(tree->grid->context->team.threads)
    {
        const uint64_t mode = hb_flush_subnormals();
        if (omp_get_thread_num() == 0)
            visit(job, tree->root);
#pragma omp barrier
        hb_restore_subnormals(mode);
    }
}

// Clang 14 crashes on a task that calls through a pointer itself.
static void visit_half(const hb_front *f, int half, hb_visit *visit, void *job) {
    visit(job, f->halves[half]);
}

void hb_visit_halves(const hb_front *f, int first, hb_visit *visit, void *job) {
    if (hb_spans_ranks(f)) {
        visit(job, f->halves[0]);
    } else if (f->threads == 1) {
        visit(job, f->halves[first]);
        visit(job, f->halves[1 - first]);
    } else {
#pragma omp taskgroup // a taskwait would also wait for the second halves of the fronts above
        {
#pragma omp task
            visit_half(f, 1, visit, job);
            visit_half(f, 0, visit, job);
        }
    }
}
