// The options of `helmbench kernels`, and the kernels and settings that they select.
#include "bench/micro/selection.h"

#include "bench/machine/machine.h"
#include "bench/micro/measure.h"

enum { MOST_THREADS = 4096 };

static const char *const roof_sources[] = {"likwid", "builtin", NULL};

#define AT(member) offsetof(kernels_settings, member)

const option kernels_options[] = {
    {"kernel", VALUE_TEXT, AT(kernel), "NAME,...",
     .help = "which kernels (all); a wrong name lists them"},
    {"dim", VALUE_COUNT, AT(dim), "2|3", .help = "their dimensions (by --grid; else 2)"},
    {"level", VALUE_TEXT, AT(level), "NAME,...",
     .help = "working sets in L1, L2, L3, DRAM (all four)"},
    {"sweep", VALUE_FLAG, AT(sweep), "", .help = "or every doubling from L1 to DRAM"},
    {"grid", VALUE_SIZE, AT(grid), "NX[xNY]xNZ",
     .help = "or one grid per rank; a coarse operator's own"},
    {"threads", VALUE_TEXT, AT(threads), "T,...", .help = "per rank (one for each of its cores)"},
    {"precision", VALUE_TEXT, AT(precision), "NAME,...", .help = "double, single (both)"},
    {"isa", VALUE_TEXT, AT(isa), "NAME,...", .help = "instruction sets, or all (the fastest)"},
    {"block", VALUE_TEXT, AT(tile_width), "N,...",
     .help = "a tile's nodes at one depth (the solver's)"},
    {"repeats", VALUE_COUNT, AT(repeats), "N", .help = "samples of each time (9)"},
    {"roof", VALUE_TEXT, AT(roof), "NAME", "what measures the roofs (likwid, if it is there)",
     NAMES_OF(roof_sources)},
    {"csv", VALUE_TEXT, AT(csv), "FILE|-", .help = "add the rows to a file, or print them alone"},
    {.name = NULL},
};

static void add_choice(choices *c, int value) {
    c->items = grow(c->items, c->count, sizeof value);
    c->items[c->count++] = value;
}

static hb_status choose_rows(const char *text, name_table names, const char *what, choices *c,
                             hb_message *message) {
    const bool all = !text || equal(text, "all");
    const list words = split(all ? "" : text, ",");
    for (int i = 0; all && name_at(names, (size_t)i); i++)
        add_choice(c, i);
    for (size_t i = 0; !all && (i < words.count || i == 0); i++) {
        const char *const row =
            choose_named(names, what, words.count ? words.items[i] : text, message);
        if (!row)
            return HB_BAD_INPUT;
        add_choice(c, (int)((size_t)(row - (const char *)names.rows) / names.row_bytes));
    }
    return HB_OK;
}

static hb_status choose_counts(const char *text, const char *name, int fallback, int limit,
                               choices *c, hb_message *message) {
    const list words = split(text ? text : format("%d", fallback), ",");
    for (size_t i = 0; i < words.count || i == 0; i++) {
        int value = 0;
        TRY(option_set(&(option){name, VALUE_COUNT}, words.count ? words.items[i] : "", &value,
                       message));
        if (value > limit)
            return REFUSE(message, "--%s is %d; give at most %d", name, value, limit);
        add_choice(c, value);
    }
    return HB_OK;
}

static hb_status check_grid(const selection *s, int node_ranks, hb_message *message) {
    const hb_index grid = s->settings.grid;
    const hb_index odd = {.x = grid.x | 1, .y = grid.y | 1, .z = grid.z | 1};
    TRY(hb_plan_solver_3d(&(hb_problem_3d){grid.x, grid.y, grid.z, .spacing = 1},
                          &(hb_options){.precond = "none"}, 1, 0, &(hb_plan){0}, message));
    for (size_t i = 0; i < s->kernels.count; i++) {
        const kernel_entry *const k = &s->catalogue[s->kernels.items[i]];
        if (k->family == TWO_GRIDS && hb_nodes(odd) != hb_nodes(grid))
            return REFUSE(message,
                          "%s needs a grid that can be coarsened; give odd sizes, as in %s",
                          k->name, size_text(odd));
        const double bytes =
            trial_bytes(k, s->settings.dim, HB_DOUBLE) * (double)hb_nodes(grid) * node_ranks;
        if (bytes > available_memory())
            return FAIL(message, HB_NO_MEMORY,
                        "%s needs %.1f GB of memory on this grid, and %.1f GB are "
                        "free; use a smaller one",
                        k->name, bytes / 1e9, available_memory() / 1e9);
    }
    return HB_OK;
}

// The instruction sets that are `named` may not all run here.
static hb_status read_choices(selection *s, int usual_threads, choices *named,
                              hb_message *message) {
    kernels_settings *const o = &s->settings;
    TRY(settle_dimensions(&o->dim, o->grid, message));
    o->dim = o->dim ? o->dim : 2;
    s->catalogue = kernel_catalogue(o->dim);
    if ((o->level != NULL) + o->sweep + (o->grid.x > 0) > 1)
        return REFUSE(message, "--level, --sweep and --grid each set the sizes; give only one");
    TRY(choose_rows(o->kernel, NAMES(s->catalogue), "--kernel", &s->kernels, message));
    TRY(choose_rows(o->level, NAMES(level_names), "--level", &s->levels, message));
    TRY(choose_rows(o->precision, NAMES(precision_names), "--precision", &s->precisions, message));
    TRY(choose_counts(o->threads, "threads", usual_threads, MOST_THREADS, &s->threads, message));
    TRY(choose_counts(o->tile_width, "block", HB_DEFAULT_TILE, HB_LONGEST_SIDE, &s->tile_widths,
                      message));
    return choose_rows(o->isa ? o->isa : hb_backend_find(NULL)->name, NAMES(hb_backends), "--isa",
                       named, message);
}

hb_status check_kernel_options(list arguments, int *dimensions, hb_message *message) {
    selection s = {.catalogue = NULL};
    TRY(command_parse(&(command){"kernels", "[options]", .options = kernels_options}, arguments,
                      &s.settings, &(list){0}, message));
    TRY(read_choices(&s, 1, &(choices){0}, message));
    *dimensions = s.settings.dim;
    return s.settings.grid.x ? check_grid(&s, 0, message) : HB_OK;
}

hb_status select_kernels(selection *s, int usual_threads, int node_ranks, hb_message *message) {
    const kernels_settings *const o = &s->settings;
    choices named = {0};
    TRY(read_choices(s, usual_threads, &named, message));
    for (size_t i = 0; i < named.count; i++) {
        if (hb_backends[named.items[i]].available())
            add_choice(&s->isas, named.items[i]);
        else if (o->isa && !equal(o->isa, "all"))
            return REFUSE(message, "this processor cannot run --isa %s; its best is %s",
                          hb_backends[named.items[i]].name, hb_backend_find(NULL)->name);
    }
    return o->grid.x ? check_grid(s, node_ranks, message) : HB_OK;
}
