// The picture of a velocity model and its wavefield.
#include "bench/solve/picture.h"

#include "bench/plot/gnuplot.h"
#include "bench/plot/script.h"
#include "bench/support/embedded.h"
#include "bench/support/summary.h"
#include "bench/text/files.h"
#include "bench/text/whole_file.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

// Larger grids are thinned, so that no rank needs the whole field.
enum { MOST_PIXELS = 1500 };

static const char *format_of(const char *path) {
    const char *const dot = strrchr(path, '.');
    const char *const *const found = find_named(NAMES(figure_formats), dot ? dot + 1 : "");
    return found ? *found : NULL;
}

hb_status picture_check(const char *path, hb_message *message) {
    if (!format_of(path))
        return REFUSE(message, "cannot tell the format of '%s'; end it in .png, .svg or .pdf",
                      path);
    TRY(check_gnuplot(format_of(path), &(list){0}, message));
    return whole_file_check(path, message);
}

// A plane of the thinned grid, which has every `step`-th node. In 2D it is all of that.
typedef struct {
    hb_axis normal;
    hb_box nodes;
    double *field; // Re u
} slice;

typedef struct {
    int64_t step;
    hb_index grid; // thinned
    slice slices[HB_AXES];
    int count;
} picture;

// The slices go through the first source. Without one, they keep off the planes of symmetry, where
// a field may be zero. So it is on a free surface.
static hb_point_3d crossing_of(const solve_case *c) {
    const double share = 0.375;
    const model_problem *const m = &c->model;
    if (c->sources.count == 0)
        return (hb_point_3d){share * m->width, share * m->breadth, share * m->depth};
    hb_point_3d source = c->sources.items[0];
    source.z = c->problem.free_surface ? fmax(source.z, c->problem.spacing) : source.z;
    return source;
}

static picture picture_of(const solve_case *c) {
    static const hb_axis normals[] = {HB_Y, HB_X, HB_Z};
    const hb_index grid = grid_of(&c->problem);
    const hb_point_3d crossing = crossing_of(c);
    const double through[] = {crossing.x, crossing.y, crossing.z};
    picture p = {(hb_longest_side(grid) + MOST_PIXELS - 1) / MOST_PIXELS, grid,
                 .count = case_is_3d(c) ? HB_AXES : 1};
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        if (!hb_is_flat(grid, axis))
            p.grid.at[axis] = hb_max((grid.at[axis] - 1) / p.step + 1, 2);
    for (int i = 0; i < p.count; i++) {
        const hb_axis normal = normals[i];
        const int64_t at = hb_min(llround(through[normal] / c->problem.spacing / (double)p.step),
                                  p.grid.at[normal] - 1);
        const hb_box nodes = hb_box_slice((hb_box){.end = p.grid}, normal, at, at + 1);
        p.slices[i] = (slice){normal, nodes, allocate((size_t)hb_box_nodes(nodes), sizeof(double))};
    }
    return p;
}

static void gather_slice(MPI_Comm comm, int rank, hb_box block, const double complex *u,
                         int64_t step, const slice *s) {
    double *next = s->field;
    for (hb_index at = s->nodes.begin; hb_box_holds(s->nodes, at); at = hb_box_next(s->nodes, at)) {
        const hb_index node = {.x = at.x * step, .y = at.y * step, .z = at.z * step};
        *next++ = hb_box_holds(block, node) ? creal(u[hb_box_place(block, node)]) : 0;
    }
    MPI_Reduce(rank == 0 ? MPI_IN_PLACE : s->field, s->field, (int)hb_box_nodes(s->nodes),
               MPI_DOUBLE, MPI_SUM, 0, comm);
}

static void write_matrix(FILE *out, const char *name, const slice *s, const double *values) {
    const int64_t columns = s->nodes.end.at[s->normal == HB_X ? HB_Y : HB_X];
    fprintf(out, "$%s_%c << END\n", name, "xyz"[s->normal]);
    for (int64_t i = 0; i < hb_box_nodes(s->nodes); i++)
        fprintf(out, "%.4g%c", values[i], (i + 1) % columns ? ' ' : '\n');
    fputs("END\n", out);
}

// Each is named by the axis that it is normal to.
static hb_status write_slice(FILE *out, const solve_case *c, const picture *p, const slice *s,
                             hb_message *message) {
    const hb_index first = s->nodes.begin;
    const hb_index size = hb_box_size(s->nodes);
    const hb_problem_3d thinned = {p->grid.x, p->grid.y, p->grid.z,
                                   c->problem.spacing * (double)p->step,
                                   .block = {first.x, first.y, first.z, size.x, size.y, size.z}};
    double *const shown = allocate((size_t)hb_nodes(size), sizeof *shown);
    TRY(sample_medium(&(medium){&c->model, &c->file.raster, c->scale}, &thinned, 1, shown,
                      message));
    for (int64_t i = 0; c->model.slowest > 0 && i < hb_nodes(size); i++)
        shown[i] = 2 * M_PI * c->scale / shown[i];
    fprintf(out, "at_%c = %.17g\n", "xyz"[s->normal],
            (double)first.at[s->normal] * thinned.spacing);
    write_matrix(out, "medium", s, shown);
    write_matrix(out, "field", s, s->field);
    return HB_OK;
}

// The end of the field's colours, which the peak at the source must not set. In 3D the waves fade
// sooner, and more is cut off.
static double clip_of(const picture *p) {
    const hb_index n = p->grid;
    double *const sizes = allocate((size_t)(n.x * n.z + n.y * n.z + n.x * n.y), sizeof *sizes);
    size_t count = 0;
    for (const slice *s = p->slices; s < p->slices + p->count; s++)
        for (int64_t i = 0; i < hb_box_nodes(s->nodes); i++)
            sizes[count++] = fabs(s->field[i]);
    summarise_values(sizes, count); // which sorts them
    return fmax(sizes[count - 1 - count / (p->count == 1 ? 50 : 10)], 1e-300);
}

static hb_status write_script(FILE *out, const solve_case *c, const picture *p,
                              hb_message *message) {
    const bool constant = c->model.slowest == 0;
    fprintf(out, "heading = %s\nconstant = %d\nspacing = %.17g\nclip = %g\n",
            gnuplot_string(format(constant ? "%s, k = %g" : "%s, %g Hz", c->model.name, c->scale)),
            constant, c->problem.spacing * (double)p->step, clip_of(p));
    fprintf(out, "nx = %" PRId64 "\nny = %" PRId64 "\nnz = %" PRId64 "\n", p->grid.x, p->grid.y,
            p->grid.z);
    fprintf(out, "x0 = %.17g\ny0 = %.17g\nz0 = %.17g\n", c->file.origin.x, c->file.origin.y,
            c->file.origin.z);
    fprintf(out, "least = %.17g\ngreatest = %.17g\n", constant ? c->scale / 2 : c->model.slowest,
            constant ? 1.5 * c->scale : c->model.fastest);
    for (int i = 0; i < p->count; i++)
        TRY(write_slice(out, c, p, &p->slices[i], message));
    fprintf(out, "%s\n%s", embedded_text("plots/style.gp"),
            embedded_text(case_is_3d(c) ? "plots/slices.gp" : "plots/wavefield.gp"));
    return HB_OK;
}

static hb_status draw(const solve_case *c, const picture *p, hb_message *message) {
    buffer b;
    const hb_status written = write_script(buffer_open(&b), c, p, message);
    const char *const text = buffer_close(&b);
    TRY(written);
    const char *const path = c->settings.plot;
    whole_file script;
    TRY(whole_file_begin(&script, path, message));
    hb_status status = write_text(script.draft, text, message);
    if (status == HB_OK)
        status = run_gnuplot(script.draft, format_of(path), false, path, message);
    remove(script.draft);
    return status;
}

hb_status picture_draw(MPI_Comm comm, solve_case *c, const double complex *u, hb_message *message) {
    int rank = 0;
    MPI_Comm_rank(comm, &rank);
    const picture p = picture_of(c);
    for (int i = 0; i < p.count; i++)
        gather_slice(comm, rank, block_of(&c->problem), u, p.step, &p.slices[i]);
    return agree(comm, rank == 0 ? draw(c, &p, message) : HB_OK, message);
}
