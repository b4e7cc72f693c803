// The files of traces and of fields that a survey writes as it goes.
#include "bench/solve/outputs.h"

#include "bench/results/file.h"
#include "bench/solve/identity.h"
#include "bench/solve/picture.h"
#include "bench/solve/prepare.h"
#include "bench/solve/wavefield.h"
#include "bench/text/files.h"
#include "bench/text/whole_file.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static hb_status check_paths(const solve_settings *s, hb_message *message) {
    const char *const paths[] = {s->output, s->history, s->plot,        s->csv,
                                 s->traces, s->model,   s->source_file, s->receiver_file};
    enum { OUTPUTS = 5 }; // inputs may share a file
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++)
        for (size_t j = 0; j < i && j < OUTPUTS; j++)
            if (paths[i] && paths[j] && equal(absolute_path(paths[i]), absolute_path(paths[j])))
                return REFUSE(message, "'%s' is named by two options; give each its own file",
                              paths[i]);
    if (s->output)
        TRY(whole_file_check(s->output, message));
    if (s->history)
        TRY(whole_file_check(s->history, message));
    if (s->traces)
        TRY(traces_check(s, message));
    if (s->plot)
        TRY(picture_check(s->plot, message));
    return s->csv ? table_check_append(s->csv, message) : HB_OK;
}

static const char *draft_name(const outputs *o, const output_file *f) {
    const solve_settings *const s = &o->asked->settings;
    if (f->holds_fields)
        return wavefield_is_vti(s) ? "fields.vti" : "fields.npy";
    return ends_with(s->traces, ".npy") ? "traces.npy" : "traces.csv";
}

static hb_status open_folders(outputs *o, hb_message *message) {
    const solve_settings *const s = &o->asked->settings;
    TRY(check_paths(s, message));
    if (s->traces)
        o->traces = traces_table(o->asked);
    for (output_file *f = o->files; f < o->files + o->count; f++)
        TRY(partial_open(&f->partial, f->holds_fields ? s->output : s->traces, draft_name(o, f),
                         message));
    return HB_OK;
}

hb_status outputs_open(outputs *o, MPI_Comm comm, const solve_case *c, hb_message *message) {
    int rank = 0;
    MPI_Comm_rank(comm, &rank);
    *o = (outputs){comm, rank == 0, c, c->model.forcing ? 1 : c->sources.count};
    if (c->settings.traces)
        o->files[o->count++].holds_fields = false;
    if (c->settings.output)
        o->files[o->count++].holds_fields = true;
    return agree(comm, o->is_writer ? open_folders(o, message) : HB_OK, message);
}

// The soonest method depends on the ranks and on the free memory, so it is not chosen twice.
static hb_status choose_method(const outputs *o, solve_case *c, hb_message *message) {
    static const char DIRECT[] = "dissection";
    enum { NO_WORK, OTHER_WORK, DIRECT_WORK };
    int kept = NO_WORK;
    for (const output_file *f = o->files; f < o->files + o->count; f++)
        if (f->partial.done.count > 0)
            kept =
                equal(record_get(&f->partial.kept, "precond"), DIRECT) ? DIRECT_WORK : OTHER_WORK;
    MPI_Bcast(&kept, 1, MPI_INT, 0, o->comm);
    int ranks = 0;
    MPI_Comm_size(o->comm, &ranks);
    if (kept == NO_WORK)
        return case_choose_method(c, o->comm, ranks, message);
    if (kept == OTHER_WORK || c->settings.solver.precond || !equal(c->resolved.precond, "dmg"))
        return HB_OK;
    return case_take_method(c, DIRECT, ranks, message);
}

static hb_status expect_case(outputs *o, hb_message *message) {
    for (output_file *f = o->files; f < o->files + o->count; f++) {
        const record identity = case_identity(o->asked, o->sources, !f->holds_fields);
        for (size_t i = 0; i < identity.names.count; i++)
            TRY(partial_expect(&f->partial, identity.names.items[i], identity.values.items[i],
                               message));
    }
    return HB_OK;
}

hb_status outputs_settle_method(outputs *o, solve_case *c, hb_message *message) {
    TRY(agree(o->comm, choose_method(o, c, message), message));
    return agree(o->comm, o->is_writer ? expect_case(o, message) : HB_OK, message);
}

static hb_status expect(outputs *o, const char *name, const char *value, hb_message *message) {
    hb_status status = HB_OK;
    for (size_t i = 0; o->is_writer && status == HB_OK && i < o->count; i++)
        status = partial_expect(&o->files[i].partial, name, value, message);
    return agree(o->comm, status, message);
}

hb_status outputs_expect_medium(void *data, const hb_problem_3d *problem, hb_message *message) {
    outputs *const o = data;
    return o->count > 0 ? expect(o, "medium", medium_identity(o->comm, problem), message) : HB_OK;
}

static file_bytes header_of(const outputs *o, const output_file *f, size_t done) {
    return f->holds_fields ? wavefield_header(o->asked, o->sources, done)
                           : traces_header(o->asked, done);
}

// The header counts only the sources that are done, so that the draft can be opened at any time.
static hb_status write_header(const outputs *o, const output_file *f, hb_message *message) {
    const void *const mark = memory_mark();
    const hb_status status =
        partial_write(&f->partial, header_of(o, f, f->partial.done.count), 0, message);
    release_since(mark);
    return status;
}

static hb_status begin_file(const outputs *o, output_file *f, hb_message *message) {
    f->done = f->partial.done.count;
    snprintf(f->draft, sizeof f->draft, "%s", f->partial.draft);
    if (f->partial.is_placed)
        return HB_OK;
    TRY(partial_begin(&f->partial, message));
    return write_header(o, f, message);
}

hb_status outputs_begin(outputs *o, hb_absorbing_layer layer, hb_message *message) {
    TRY(expect(o, "layer",
               format("%s, %" PRId64 " to %" PRId64 " cells", layer.kind, layer.least_cells,
                      layer.most_cells),
               message));
    for (output_file *f = o->files; f < o->files + o->count; f++) {
        TRY(agree(o->comm, o->is_writer ? begin_file(o, f, message) : HB_OK, message));
        MPI_Bcast(&f->done, (int)sizeof f->done, MPI_BYTE, 0, o->comm);
        MPI_Bcast(f->draft, (int)sizeof f->draft, MPI_BYTE, 0, o->comm);
    }
    return HB_OK;
}

size_t outputs_done(const outputs *o) {
    size_t done = o->count > 0 ? o->sources : 0;
    for (const output_file *f = o->files; f < o->files + o->count; f++)
        done = f->done < done ? f->done : done;
    return done;
}

void outputs_recall(const outputs *o, size_t count, outcome *earlier) {
    for (size_t i = 0; o->is_writer && i < count; i++)
        outcome_add_earlier(earlier, &o->files->partial.done.items[i].result);
    earlier->earlier = count;
}

const char *outputs_folders(const outputs *o) {
    list folders = {0};
    for (size_t i = 0; i < o->count; i++)
        list_add(&folders, format("'%s'", o->files[i].partial.folder));
    return join(folders, " and ");
}

static hb_status write_gather(const outputs *o, const output_file *f, const double complex *gather,
                              finished_source *entry, hb_message *message) {
    const void *const mark = memory_mark();
    const file_bytes bytes = traces_of_source(&o->traces, f->done, gather);
    entry->begin =
        f->done > 0 ? f->partial.done.items[f->done - 1].end : (int64_t)header_of(o, f, 0).length;
    entry->end = entry->begin + (int64_t)bytes.length;
    entry->checksum = checksum_of(CHECKSUM_START, bytes.bytes, bytes.length);
    const hb_status status = partial_write(&f->partial, bytes, entry->begin, message);
    release_since(mark);
    return status;
}

static hb_status enter_source(const outputs *o, output_file *f, const double complex *gather,
                              finished_source *entry, hb_message *message) {
    if (!f->holds_fields)
        TRY(write_gather(o, f, gather, entry, message));
    TRY(partial_add(&f->partial, entry, message));
    return write_header(o, f, message);
}

hb_status outputs_add(outputs *o, size_t source, const source_result *result,
                      const double complex *u, const double complex *gather, hb_message *message) {
    for (output_file *f = o->files; f < o->files + o->count; f++) {
        if (source < f->done)
            continue;
        finished_source entry = {.result = *result};
        if (f->holds_fields) {
            const wavefield w = wavefield_of(o->asked, o->sources, f->draft);
            TRY(wavefield_write(o->comm, &w, source, u, message));
            entry.begin = wavefield_offset(&w, source);
            entry.end = wavefield_offset(&w, source + 1);
        }
        TRY(agree(o->comm, o->is_writer ? enter_source(o, f, gather, &entry, message) : HB_OK,
                  message));
        f->done++;
    }
    return HB_OK;
}

hb_status outputs_finish(outputs *o, hb_message *message) {
    hb_status status = HB_OK;
    for (size_t i = 0; o->is_writer && status == HB_OK && i < o->count; i++)
        status = partial_place(&o->files[i].partial, message);
    return agree(o->comm, status, message);
}

// A placed file keeps its folder until the other is placed too, or it would be solved for again.
void outputs_close(outputs *o) {
    bool all_placed = true;
    for (size_t i = 0; i < o->count; i++)
        all_placed = all_placed && o->files[i].partial.is_placed;
    for (size_t i = 0; i < o->count; i++)
        partial_close(&o->files[i].partial, all_placed);
}
