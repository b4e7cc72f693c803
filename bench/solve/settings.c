// The options of `solve`.
#include "bench/solve/settings.h"

#define AT(field) offsetof(solve_settings, field)

const option case_options[] = {
    {"problem", OPTION_TEXT, AT(problem), "NAME", "a model problem", NAMES_OF(model_problems)},
    {"model", OPTION_TEXT, AT(model), "FILE",
     .help = "or your velocities: SEG-Y, SU, RSF, .npy, text or raw"},
    {"spacing", OPTION_TEXT, AT(hints.spacing), "M|DXxDZ",
     .help = "metres between the file's samples"},
    {"shape", OPTION_SIZE, AT(hints.shape), "NXxNZ", .help = "the file's samples each way"},
    {"axes", OPTION_TEXT, AT(hints.axes), "ORDER", "the file's axes: zx has a row for each depth",
     NAMES_OF(axis_orders)},
    {"units", OPTION_TEXT, AT(hints.units), "UNITS", "of its velocities (by their size)",
     NAMES_OF(velocity_units)},
    {"grid", OPTION_SIZE, AT(grid), "NXxNZ", .help = "nodes each way; the cells must be square"},
    {"ppw", OPTION_REAL, AT(ppw), "N", .help = "or the least points per wavelength (10)"},
    {"k", OPTION_REAL, AT(k), "K", .help = "the wavenumber, on the unit square"},
    {"freq", OPTION_REAL, AT(freq), "HZ", .help = "the frequency, in a velocity model"},
    {"source", OPTION_POINTS, AT(sources), "X,Z", .help = "a point source; repeat it for several"},
    {"precond", OPTION_TEXT, AT(solver.precond), "NAME", "the preconditioner",
     .library_choices = true},
    {"krylov", OPTION_TEXT, AT(solver.krylov), "NAME", "the outer method", .library_choices = true},
    {"tol", OPTION_REAL, AT(solver.tol), "T", .help = "the relative residual to reach (1e-6)"},
    {"max-iter", OPTION_COUNT, AT(solver.max_iter), "N", .help = "the most outer iterations"},
    {"restart", OPTION_COUNT, AT(solver.restart), "N", .help = "restart after so many iterations"},
    {"precision", OPTION_TEXT, AT(solver.precision), "NAME",
     "mixed runs the preconditioner in single precision", .library_choices = true},
    {"shift", OPTION_SHIFT, AT(solver.shift), "RE+IMi", .help = "CSLP's factor on k^2 (1+0.5i)"},
    {"smooth-steps", OPTION_COUNT, AT(solver.smooth_steps), "N",
     .help = "CSLP's Jacobi sweeps before and after each correction (1)"},
    {"smooth-weight", OPTION_REAL, AT(solver.smooth_weight), "W", .help = "and their weight (0.8)"},
    {"coarse-op", OPTION_TEXT, AT(solver.coarse_op), "NAME", "deflation's coarse operator",
     .library_choices = true},
    {"coarse-scaling", OPTION_TEXT, AT(solver.coarse_scaling), "NAME",
     "whether rediscretised rows carry Galerkin's factor 4", .library_choices = true},
    {"coarse-krylov", OPTION_TEXT, AT(solver.coarse_krylov), "NAME",
     "the method for the coarse problem", .library_choices = true},
    {"coarse-precond", OPTION_TEXT, AT(solver.coarse_precond), "NAME", "its preconditioner",
     .library_choices = true},
    {"coarse-tol", OPTION_REAL, AT(solver.coarse_tol), "T", .help = "its tolerance"},
    {"coarse-max-iter", OPTION_COUNT, AT(solver.coarse_max_iter), "N",
     .help = "its most iterations"},
    {"last-level", OPTION_TEXT, AT(solver.last_level), "NAME", "dmg's direct solver",
     .library_choices = true},
    {"isa", OPTION_TEXT, AT(solver.isa), "NAME", "the kernels (the fastest that can run)",
     .library_choices = true},
    {"block", OPTION_COUNT, AT(solver.block), "N", .help = "columns of a cache block"},
    {"gather", OPTION_COUNT, AT(solver.gather), "N",
     .help = "a coarse level moves to fewer ranks below N nodes each"},
    {"threads", OPTION_COUNT, AT(solver.threads), "T",
     .help = "per rank (OMP_NUM_THREADS, or else one for each of its cores)"},
    {.name = NULL},
};

const option output_options[] = {
    {"output", OPTION_TEXT, AT(output), "U.npy", .help = "write the wavefield"},
    {"csv", OPTION_TEXT, AT(csv), "FILE|-", .help = "add the result to a file, or print it alone"},
    {"history", OPTION_TEXT, AT(history), "FILE", .help = "write each iteration's residual as CSV"},
    {"plot", OPTION_TEXT, AT(plot), "FILE.png",
     .help = "draw the model and the first wavefield; or .svg, .pdf"},
    {"quiet", OPTION_FLAG, AT(quiet), "", .help = "show no progress and no summary"},
    {.name = NULL},
};

list case_columns(void) {
    list columns = {0};
    for (const option *o = case_options; o->name; o++)
        list_add(&columns, option_column(o));
    list_add(&columns, "ranks");
    return columns;
}

void settings_to_record(const solve_settings *settings, record *row) {
    for (const option *o = case_options; o->name; o++)
        record_set(row, option_column(o), option_text(o, settings));
}

hb_status settings_from_record(const record *row, solve_settings *settings, hb_message *message) {
    *settings = (solve_settings){0};
    for (const option *o = case_options; o->name; o++) {
        const char *const text = record_get(row, option_column(o));
        if (*text)
            TRY(option_set(o, text, settings, message));
    }
    return HB_OK;
}
