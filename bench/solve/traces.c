// Writing the field at the receivers, as .npy or as CSV.
#include "bench/solve/traces.h"

#include "bench/solve/wavefield.h"
#include "bench/text/csv.h"

hb_status traces_check(const solve_settings *settings, hb_message *message) {
    if (!settings->receiver_file)
        return REFUSE(message,
                      "--traces needs the places to take the field at; give --receivers FILE");
    if (!ends_with(settings->traces, ".npy") && !ends_with(settings->traces, ".csv"))
        return REFUSE(message, "cannot tell the format of '%s'; end it in .npy or .csv",
                      settings->traces);
    return whole_file_check(settings->traces, message);
}

static void put_npy(FILE *out, const solve_case *c, const double complex *traces) {
    char header[NPY_HEADER_BYTES];
    npy_complex_header(format("%zu, %zu", c->sources.count, c->receivers.count), header);
    fwrite(header, 1, sizeof header, out);
    fwrite(traces, sizeof *traces, c->sources.count * c->receivers.count, out);
}

// Each as a cell with the comma before it.
static list name_cells(list names) {
    list cells = {0};
    for (size_t i = 0; i < names.count; i++)
        list_add(&cells, format(",%s", csv_cell(names.items[i])));
    return cells;
}

static void put_point(FILE *out, const solve_case *c, hb_point_3d at) {
    if (case_is_3d(c))
        fprintf(out, "%.15g,%.15g,%.15g,", at.x, at.y, at.z);
    else
        fprintf(out, "%.15g,%.15g,", at.x, at.z);
}

static void put_csv(FILE *out, const solve_case *c, const double complex *traces) {
    const list sources = name_cells(c->source_labels.names);
    const list receivers = name_cells(c->receiver_labels.names);
    fprintf(out, "source,receiver,%s,re,im%s%s\n",
            case_is_3d(c) ? "source_x,source_y,source_z,receiver_x,receiver_y,receiver_z"
                          : "source_x,source_z,receiver_x,receiver_z",
            sources.count ? ",source_name" : "", receivers.count ? ",receiver_name" : "");
    for (size_t i = 0; i < c->sources.count; i++)
        for (size_t j = 0; j < c->receivers.count; j++, traces++) {
            const hb_point_3d from = case_coordinates(c, c->sources.items[i]);
            const hb_point_3d to = case_coordinates(c, c->receivers.items[j]);
            fprintf(out, "%zu,%zu,", i + 1, j + 1);
            put_point(out, c, from);
            put_point(out, c, to);
            fprintf(out, "%.17g,%.17g%s%s\n", creal(*traces), cimag(*traces),
                    sources.count ? sources.items[i] : "",
                    receivers.count ? receivers.items[j] : "");
        }
}

hb_status traces_write(const solve_case *c, const double complex *traces, hb_message *message) {
    const char *const path = c->settings.traces;
    whole_file file;
    TRY(whole_file_begin(&file, path, message));
    FILE *const out = fopen(file.draft, "wb");
    if (out)
        (ends_with(path, ".npy") ? put_npy : put_csv)(out, c, traces);
    const bool written = out && !ferror(out);
    const bool closed = out && fclose(out) == 0;
    return whole_file_end(&file, written && closed ? HB_OK : cannot_write(path, message), message);
}
