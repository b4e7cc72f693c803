// The field at the receivers, as the bytes of .npy or of CSV.
#include "bench/solve/traces.h"

#include "bench/solve/npy_header.h"
#include "bench/text/csv.h"
#include "bench/text/whole_file.h"

#include <string.h>

hb_status traces_check(const solve_settings *settings, hb_message *message) {
    if (!settings->receiver_file)
        return REFUSE(message,
                      "--traces needs the places to take the field at; give --receivers FILE");
    if (!ends_with(settings->traces, ".npy") && !ends_with(settings->traces, ".csv"))
        return REFUSE(message, "cannot tell the format of '%s'; end it in .npy or .csv",
                      settings->traces);
    return whole_file_check(settings->traces, message);
}

file_bytes traces_header(const solve_case *c, size_t done) {
    if (ends_with(c->settings.traces, ".npy"))
        return npy_complex_header(format("%zu, %zu", done, c->receivers.count));
    const char *const heading =
        format("source,receiver,%s,re,im%s%s\n",
               case_is_3d(c) ? "source_x,source_y,source_z,receiver_x,receiver_y,receiver_z"
                             : "source_x,source_z,receiver_x,receiver_z",
               c->source_labels.names.count ? ",source_name" : "",
               c->receiver_labels.names.count ? ",receiver_name" : "");
    return (file_bytes){heading, strlen(heading)};
}

// With the comma before it, or empty if the points have no names.
static const char *name_cell(list names, size_t i) {
    return names.count > 0 ? format(",%s", csv_cell(names.items[i])) : "";
}

static const char *place_cells(const solve_case *c, hb_point_3d on_grid) {
    return case_point_text(c, case_coordinates(c, on_grid));
}

trace_table traces_table(const solve_case *c) {
    trace_table t = {c};
    for (size_t i = 0; ends_with(c->settings.traces, ".csv") && i < c->receivers.count; i++) {
        list_add(&t.receiver_places, place_cells(c, c->receivers.items[i]));
        list_add(&t.receiver_names, name_cell(c->receiver_labels.names, i));
    }
    return t;
}

file_bytes traces_of_source(const trace_table *t, size_t source, const double complex *gather) {
    const solve_case *const c = t->asked;
    if (ends_with(c->settings.traces, ".npy"))
        return (file_bytes){gather, c->receivers.count * sizeof *gather};
    const char *const place = place_cells(c, c->sources.items[source]);
    const char *const name = name_cell(c->source_labels.names, source);
    buffer b;
    FILE *const out = buffer_open(&b);
    for (size_t i = 0; i < c->receivers.count; i++)
        fprintf(out, "%zu,%zu,%s,%s,%.17g,%.17g%s%s\n", source + 1, i + 1, place,
                t->receiver_places.items[i], creal(gather[i]), cimag(gather[i]), name,
                t->receiver_names.items[i]);
    const char *const lines = buffer_close(&b);
    return (file_bytes){lines, strlen(lines)};
}
