// Nested dissection behind the interface of the direct solvers.
#include "solver/direct/substitute.h"

typedef struct {
    hb_tree tree;
    hb_substitution one, batch; // the batch's b and x are its slots
    int slot_count;
} dissection;

static hb_box whole_grid(const hb_layout *g) {
    return (hb_box){0, g->global_nx, 0, g->global_nz};
}

static hb_status solve(void *self, const hb_field *b, const hb_field *x) {
    hb_substitution job = ((const dissection *)self)->one;
    job.b = b;
    job.x = x;
    hb_substitute(job);
    return HB_OK;
}

static hb_status reserve(void *self, int wanted, size_t bytes, double room, int *slots) {
    dissection *const d = self;
    const hb_grid *const grid = d->tree.grid;
    const size_t each = bytes + hb_field_bytes(grid, d->tree.precision);
    *slots = wanted;
    while (*slots > 1 &&
           (double)((size_t)*slots * each + hb_substitution_bytes(&d->tree, *slots)) > room)
        --*slots;
    MPI_Allreduce(MPI_IN_PLACE, slots, 1, MPI_INT, MPI_MIN, grid->context->comm);
    if (*slots <= hb_max(d->slot_count, 1))
        return HB_OK;
    char *const workspace = hb_allocate(grid->context, hb_substitution_bytes(&d->tree, *slots));
    const hb_field *const fields =
        workspace ? hb_fields_create(grid, d->tree.precision, *slots) : NULL;
    if (!fields)
        return HB_NO_MEMORY;
    d->batch = (hb_substitution){&d->tree, d->one.mirrored, workspace, .b = fields, .x = fields};
    d->slot_count = *slots;
    return HB_OK;
}

static bool row_is_zero(const hb_field *field, int64_t z) {
    const size_t size = hb_real_bytes(field->precision);
    const size_t start = (size_t)(z * field->layout->stride) * size;
    const unsigned char *const re = (const unsigned char *)field->re + start;
    const unsigned char *const im = (const unsigned char *)field->im + start;
    unsigned char bits = 0;
    for (size_t i = 0; i < (size_t)field->layout->nx * size; i++)
        bits |= re[i] | im[i];
    return bits == 0;
}

static const hb_field *field_for(void *self, int slot) {
    return &((const dissection *)self)->batch.b[slot];
}

static void put(void *self, int slot) {
    dissection *const d = self;
    const hb_field *const x = field_for(self, slot);
    const hb_layout *const g = x->layout;
    hb_box *const nonzeros = &d->batch.nonzeros;
    if (slot == 0)
        *nonzeros = (hb_box){0, g->global_nx, g->global_nz, 0};
    for (int64_t z = 0; z < g->nz; z++)
        if (!hb_box_holds(*nonzeros, 0, g->z0 + z) && !row_is_zero(x, z)) {
            nonzeros->z0 = hb_min(nonzeros->z0, g->z0 + z);
            nonzeros->z1 = hb_max(nonzeros->z1, g->z0 + z + 1);
        }
}

// A few right-hand sides would leave most of each vector empty, and are sooner solved one by one.
static hb_status run(void *self, int count) {
    enum { FEWEST_TOGETHER = 6 };
    const dissection *const d = self;
    const int together = count < FEWEST_TOGETHER ? 1 : count;
    const double entries = hb_substitution_entries(&d->batch);
    for (int first = 0; first < count; first += together) {
        hb_substitution job = d->batch;
        job.count = together;
        job.entries = entries;
        job.b = job.x = d->batch.b + first;
        hb_substitute(job);
    }
    return HB_OK;
}

static const hb_batching BATCHING = {reserve, field_for, put, run, field_for};

hb_status hb_dissection_create(const hb_matrix *matrix, hb_precision precision, hb_map *inverse) {
    hb_context *const context = matrix->grid->context;
    dissection *const d = hb_allocate(context, sizeof *d);
    if (!d)
        return HB_NO_MEMORY;
    HB_TRY(hb_tree_create(matrix->grid, precision, &d->tree));
    HB_TRY(hb_tree_factorise(&d->tree, matrix));
    d->one = (hb_substitution){&d->tree, matrix->mirrored,
                               hb_allocate(context, hb_substitution_bytes(&d->tree, 1)), .count = 1,
                               .nonzeros = whole_grid(&matrix->grid->layout)};
    if (!d->one.workspace)
        return HB_NO_MEMORY;
    d->one.entries = hb_substitution_entries(&d->one);
    *inverse = (hb_map){solve, d, &BATCHING};
    return HB_OK;
}
