// Telling a cube of traces from a line, and laying it out by its inlines and crosslines.
#include "bench/model/formats.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

// Two places in a trace's header, counted from 1 as the standard does.
typedef struct {
    int bytes[2];
} number_places;

static const number_places STANDARD = {{189, 193}};

// Where older files have the two numbers, and the coordinates of midpoint, source and receiver.
static const number_places OTHERS[] = {{{9, 21}}, {{185, 181}}, {{77, 73}}, {{85, 81}}};

enum { INLINE, CROSSLINE };

static const char *const LINE_NAMES[] = {"inline", "crossline"};

typedef struct {
    int64_t of[2];
} trace_numbers;

// `line` has a trace for each x, in the order of the file.
static trace_numbers numbers_of(const velocity_raster *line, number_places places, int64_t trace) {
    const unsigned char *const header =
        line->file.bytes + line->offset - TRACE_HEADER + trace * line->step_x;
    trace_numbers n;
    for (int i = 0; i < 2; i++)
        n.of[i] = (int32_t)unsigned_at(header + places.bytes[i] - 1, 4, line->big_endian);
    return n;
}

static bool same_numbers(trace_numbers a, trace_numbers b) {
    return a.of[INLINE] == b.of[INLINE] && a.of[CROSSLINE] == b.of[CROSSLINE];
}

// The numbers of a whole, sorted cube.
typedef struct {
    int slow;       // the number that stays the same along a run of traces
    int64_t length; // of such a run
    trace_numbers first, step;
} numbering;

static trace_numbers expected(const numbering *n, int64_t trace) {
    trace_numbers at = n->first;
    at.of[n->slow] += trace / n->length * n->step.of[n->slow];
    at.of[!n->slow] += trace % n->length * n->step.of[!n->slow];
    return at;
}

// Looks only at the first run and the last trace, so that no rank reads the whole of a cube.
static bool find_numbering(const velocity_raster *line, number_places places, numbering *n) {
    const trace_numbers first = numbers_of(line, places, 0);
    const trace_numbers second = numbers_of(line, places, 1);
    const int slow = second.of[INLINE] == first.of[INLINE] ? INLINE : CROSSLINE;
    int64_t length = 1;
    while (length < line->nx && numbers_of(line, places, length).of[slow] == first.of[slow])
        length++;
    if (same_numbers(first, second) || length < 2 || length == line->nx || line->nx % length != 0)
        return false;
    *n = (numbering){slow, length, first};
    n->step.of[slow] = numbers_of(line, places, length).of[slow] - first.of[slow];
    n->step.of[!slow] = second.of[!slow] - first.of[!slow];
    return same_numbers(numbers_of(line, places, line->nx - 1), expected(n, line->nx - 1));
}

// Along a straight line, neither number ever turns back; or else one of them never changes.
static bool is_numbered_as_a_line(const velocity_raster *line, number_places places) {
    bool rises[2] = {false, false};
    bool falls[2] = {false, false};
    for (int64_t trace = 1; trace < line->nx; trace++)
        for (int i = 0; i < 2; i++) {
            const int64_t step =
                numbers_of(line, places, trace).of[i] - numbers_of(line, places, trace - 1).of[i];
            rises[i] = rises[i] || step > 0;
            falls[i] = falls[i] || step < 0;
        }
    return !(rises[0] || falls[0]) || !(rises[1] || falls[1]) ||
           (rises[0] != falls[0] && rises[1] != falls[1]);
}

static int compare_numbers(const void *first, const void *second) {
    const trace_numbers *const a = first;
    const trace_numbers *const b = second;
    const int i = a->of[INLINE] == b->of[INLINE] ? CROSSLINE : INLINE;
    return (a->of[i] > b->of[i]) - (a->of[i] < b->of[i]);
}

// All the numbers in a file, sorted.
typedef struct {
    trace_numbers *traces;
    int64_t *values[2], counts[2]; // the distinct ones
} number_census;

static number_census take_census(const velocity_raster *line, number_places places) {
    const size_t count = (size_t)line->nx;
    number_census c = {allocate(count, sizeof *c.traces)};
    for (int i = CROSSLINE; i >= INLINE; i--) { // so that they end up sorted by inline
        for (int64_t trace = 0; trace < line->nx; trace++) {
            const trace_numbers n = numbers_of(line, places, trace);
            c.traces[trace] = (trace_numbers){{n.of[i], n.of[!i]}};
        }
        qsort(c.traces, count, sizeof *c.traces, compare_numbers);
        c.values[i] = allocate(count, sizeof(int64_t));
        for (size_t j = 0; j < count; j++)
            if (j == 0 || c.traces[j].of[0] != c.traces[j - 1].of[0])
                c.values[i][c.counts[i]++] = c.traces[j].of[0];
    }
    return c;
}

// A crooked line meets only a few of the crossings of its inlines and crosslines.
static bool covers_an_area(const number_census *c, int64_t traces) {
    static const double LEAST_SHARE = 0.25;
    return (double)traces >= LEAST_SHARE * (double)c->counts[INLINE] * (double)c->counts[CROSSLINE];
}

static const char *trace_name(trace_numbers n) {
    return format("inline %" PRId64 ", crossline %" PRId64, n.of[INLINE], n.of[CROSSLINE]);
}

// What keeps these traces from being a cube, and the mend.
static const char *fault_of(const number_census *c, int64_t traces) {
    for (int64_t j = 1; j < traces; j++)
        if (same_numbers(c->traces[j], c->traces[j - 1]))
            return format("has two traces at %s; keep one for each place",
                          trace_name(c->traces[j]));
    for (int i = 0; i < 2; i++)
        for (const int64_t *at = c->values[i] + 2; at < c->values[i] + c->counts[i]; at++)
            if (at[0] - at[-1] != at[-1] - at[-2])
                return format("has %ss that are not evenly spaced, as %" PRId64 ", %" PRId64
                              " and %" PRId64 " follow each other; resample it onto a regular grid",
                              LINE_NAMES[i], at[-2], at[-1], at[0]);
    const int64_t across = c->counts[CROSSLINE];
    for (int64_t j = 0; j < c->counts[INLINE] * across; j++) {
        const trace_numbers wanted = {
            {c->values[INLINE][j / across], c->values[CROSSLINE][j % across]}};
        if (j == traces || !same_numbers(c->traces[j], wanted))
            return format("has %" PRId64 " traces for %" PRId64 " inlines and %" PRId64
                          " crosslines, and none at %s; fill in the missing ones, or copy the file "
                          "again if it is truncated",
                          traces, c->counts[INLINE], across, trace_name(wanted));
    }
    return "has its traces out of order; sort them by inline and crossline";
}

static const char *line_advice(const velocity_raster *line) {
    return format("If it is a 2D line, say so with --shape %" PRId64 "x%" PRId64, line->nx,
                  line->nz);
}

static hb_status refuse_cube(const velocity_raster *line, const number_census *c,
                             hb_message *message) {
    return REFUSE(message, "by bytes 189 and 193 of its trace headers, '%s' is a cube that %s. %s",
                  line->path, fault_of(c, line->nx), line_advice(line));
}

// The runs of traces become the rows along x.
static void fold(velocity_raster *r, int64_t length) {
    r->ny = r->nx / length;
    r->nx = length;
    r->step_y = length * r->step_x;
}

static void lay_out_numbered(velocity_file *v, const numbering *n, const model_hints *hints) {
    velocity_raster *const r = &v->raster;
    const trace_numbers last = expected(n, r->nx - 1);
    v->numbered_traces = *r;
    fold(r, n->length);
    const char *const order = given_order(hints) ? hints->axes : n->slow == INLINE ? "yxz" : "xyz";
    rename_axes(r, SECTIONS_ORDER, order);
    list parts = {0};
    for (int place = 0; place < 2; place++) {
        const int i = place == 0 ? n->slow : !n->slow;
        const hb_axis axis = axis_named(order[place]);
        if (n->step.of[i] < 0) { // the numbers rise along each axis, however the file is sorted
            r->offset += (r->size.at[axis] - 1) * r->step.at[axis];
            r->step.at[axis] *= -1;
        }
        list_add(&parts, format("%ss %" PRId64 " to %" PRId64 " along %c", LINE_NAMES[i],
                                hb_min(n->first.of[i], last.of[i]),
                                hb_max(n->first.of[i], last.of[i]), order[place]));
    }
    note_order(v, order, "by the trace headers", hints);
    v->orientation = format("%s: %s", join(parts, " and "), v->orientation);
}

static hb_status lay_out_by_shape(velocity_file *v, const model_hints *hints, hb_message *message) {
    velocity_raster *const r = &v->raster;
    const hb_index shape = hints->shape;
    if (shape.x * shape.y != r->nx || shape.z != r->nz)
        return REFUSE(message,
                      "'%s' has %" PRId64 " traces of %" PRId64 " samples, which do not make the "
                      "%s of --shape; correct that, or copy the file again if it is truncated",
                      r->path, r->nx, r->nz, size_text(shape));
    r->size = shape;
    return settle_cube_order(v, (sample_records){shape.z, TRACE_HEADER}, hints, message);
}

// The mean difference between traces that lie `step` apart, at every `period`-th from `first` on.
static double trace_jump(const velocity_raster *line, int64_t first, int64_t period, int64_t step) {
    enum { PLACES = 32, DEPTHS = 16 };
    const int64_t pairs = (line->nx - step - first + period - 1) / period;
    double sum = 0;
    for (int64_t i = 0; i < PLACES; i++)
        for (int64_t j = 0; j < DEPTHS; j++) {
            const int64_t x = first + pairs * i / PLACES * period;
            const int64_t z = line->nz * j / DEPTHS;
            sum += fabs(raster_sample(line, x + step, z) - raster_sample(line, x, z));
        }
    return sum / (PLACES * DEPTHS);
}

// Without any numbers, a cube shows by a jump at the end of each of its lines, back to values like
// those at that line's start. Gives the length of the lines, or 0.
static int64_t repeating_length(const velocity_raster *line) {
    static const double SHARPER = 3;
    enum { SHORTEST = 4 };
    int64_t best = 0;
    for (int64_t length = line->nx / 3; length >= SHORTEST; length--) {
        if (line->nx % length != 0)
            continue;
        const double seam = trace_jump(line, length - 1, length, 1);
        if (seam > SHARPER * trace_jump(line, length - 2, length, 1) &&
            seam > SHARPER * trace_jump(line, 0, 1, length))
            best = length;
    }
    return best;
}

static const char *cube_advice(const velocity_raster *line, int64_t length) {
    return format("if it is a cube, give --shape %" PRId64 "x%" PRId64 "x%" PRId64
                  " --axes yxz. %s",
                  length, line->nx / length, line->nz, line_advice(line));
}

// For a file whose standard places do not make it a cube.
static hb_status check_is_a_line(velocity_file *v, bool has_numbers, hb_message *message) {
    const velocity_raster *const line = &v->raster;
    numbering n;
    for (size_t i = 0; has_numbers && i < sizeof OTHERS / sizeof *OTHERS; i++)
        if (find_numbering(line, OTHERS[i], &n))
            return REFUSE(message,
                          "'%s' has no inlines and crosslines in bytes 189 and 193 of its trace "
                          "headers, but bytes %d and %d count like them; %s",
                          line->path, OTHERS[i].bytes[0], OTHERS[i].bytes[1],
                          cube_advice(line, n.length));
    const int64_t length = repeating_length(line);
    if (length > 0)
        list_add(&v->warnings,
                 format("'%s' is read as a 2D line, but nearly repeats after every %" PRId64
                        " traces; %s",
                        line->path, length, cube_advice(line, length)));
    return HB_OK;
}

hb_status arrange_traces(velocity_file *v, bool has_numbers, const model_hints *hints,
                         hb_message *message) {
    velocity_raster *const r = &v->raster;
    const bool told_line = hints->shape.y == 1;
    numbering n;
    if (has_numbers && !told_line && find_numbering(r, STANDARD, &n)) {
        lay_out_numbered(v, &n, hints);
        return raster_check_shape(r, message);
    }
    if (has_numbers && !told_line && !is_numbered_as_a_line(r, STANDARD)) {
        const number_census census = take_census(r, STANDARD);
        if (covers_an_area(&census, r->nx))
            return refuse_cube(r, &census, message);
        list_add(&v->warnings, format("'%s' is read as a 2D line, though its inlines or crosslines "
                                      "turn back. %s",
                                      r->path, line_advice(r)));
    }
    if (hints->shape.y > 1) {
        TRY(lay_out_by_shape(v, hints, message));
        return raster_check_shape(r, message);
    }
    if (!told_line)
        TRY(check_is_a_line(v, has_numbers, message));
    const bool turned = hints->axes && equal(hints->axes, "zx");
    if (turned)
        transpose(r);
    v->orientation = turned ? "a trace for each depth" : "a trace for each x";
    return raster_check_shape(r, message);
}

hb_status check_trace_numbers(const velocity_file *v, MPI_Comm comm, hb_message *message) {
    const velocity_raster *const line = &v->numbered_traces;
    numbering n;
    if (line->nx == 0 || !find_numbering(line, STANDARD, &n))
        return HB_OK;
    const rank_share own = share_of(comm, line->nx);
    for (int64_t trace = own.first; trace < own.end; trace++)
        if (!same_numbers(numbers_of(line, STANDARD, trace), expected(&n, trace))) {
            const number_census census = take_census(line, STANDARD);
            return refuse_cube(line, &census, message);
        }
    return HB_OK;
}
