// Reading a file of sources or receivers, in any number of dimensions.
#include "bench/model/point_file.h"

#include "bench/model/units.h"
#include "bench/text/cells.h"
#include "bench/text/heading.h"
#include "bench/text/marks.h"
#include "bench/text/number.h"
#include "bench/text/record.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// Words in a coordinate's name which say that it is in no length that is read. A bare "s" is not
// among them, as x_s is a source's x.
static const char OTHER_MEASURES[] = "lat latitude lon longitude deg degree degrees mi mile miles "
                                     "yd yard yards inch inches ix iy iz index time twt ms sec";

// The length that a title gives for the numbers below, as in "x and z in km", "units: ft" or
// "Stations (km)"; or NULL. `other` gets any that is merely mentioned, apart from metres and from
// quantities such as "5 km".
static const char *unit_of_title(const char *title, const char **other) {
    const char *const opened = replaced(replaced(title, "(", " in "), "[", " in ");
    const list words = name_parts(replaced(opened, "=", " "));
    const char *stated = NULL;
    for (size_t i = 0; i < words.count; i++) {
        const char *const before = i > 0 ? words.items[i - 1] : "in";
        const list pair = {words.items + i, i + 1 < words.count ? 2 : 1};
        if (metres_in(words.items[i]) == 0 || is_number(before) || m_s_in(join(pair, "/")) > 0)
            continue;
        if (metres_in(words.items[i]) != 1)
            *other = words.items[i];
        if (stated && metres_in(stated) != metres_in(words.items[i]))
            return NULL;
        if (has_any_word(before, "in unit units"))
            stated = words.items[i];
    }
    return stated;
}

// A title's unit counts if the title is all the heading that there is. Above the names of the
// columns it may speak of something else, such as the model.
static const char *unit_of_titles(const cell_table *t, bool has_names, point_file *file) {
    const char *mentioned = NULL;
    const char *stated = NULL;
    for (size_t i = 0; i < t->above.count; i++)
        stated = unit_of_title(t->above.items[i], &mentioned);
    if (stated && !has_names && (!mentioned || metres_in(mentioned) == metres_in(stated)))
        return stated;
    if (mentioned)
        list_add(&file->warnings,
                 format("a title in '%s' speaks of %s, but the points are read as metres; give "
                        "their unit in a heading, as in x(%s) or x(m)",
                        t->path, mentioned, mentioned));
    return NULL;
}

// Each line would be in a unit of its own.
static hb_status check_no_unit_column(const cell_table *t, const point_columns *c,
                                      hb_message *message) {
    for (size_t column = 0; column < t->columns; column++) {
        const char *const name = c->heading.items[column];
        if (column_is_used(c, column) || (*name && !has_any_word(name, "unit units")) ||
            metres_in(cell_text(t, 0, column)) == 0)
            continue;
        for (size_t row = 0; row < t->row_count; row++) {
            const char *const cell = cell_text(t, row, column);
            if (metres_in(cell) != 0 && metres_in(cell) != 1)
                return REFUSE(message,
                              "%s:%d: column %zu gives the unit %.16s; delete it, and give the "
                              "unit in a heading, as in x(%.16s)",
                              t->path, t->rows[row].line, column + 1, cell, cell);
        }
    }
    return HB_OK;
}

// Where no axis is named, the heading may be a title, and one such word in it says nothing.
static hb_status check_lengths(const cell_table *t, const point_columns *c, bool has_names,
                               hb_message *message) {
    list others = {0};
    for (size_t axis = 0; axis < c->axis_count; axis++) {
        const char *const name = c->heading.items[c->axes[axis]];
        if (has_any_word(name, OTHER_MEASURES) || strstr(name, "(s)") || strstr(name, "[s]"))
            list_add(&others, name);
    }
    if (others.count == 0 || (!has_names && others.count < c->axis_count))
        return HB_OK;
    return REFUSE(message,
                  "'%s' has '%.64s' for a coordinate; give the model's coordinates in m, km or ft",
                  t->path, others.items[0]);
}

// Sets the metres in each axis's unit. One that is stated for some axes holds for the rest.
static hb_status find_units(const cell_table *t, const point_layout *layout, const point_columns *c,
                            double metres[MOST_AXES], point_file *file, hb_message *message) {
    const bool has_names = column_with(c->heading, format("%s %s", X_WORDS, Z_WORDS)) >= 0;
    TRY(check_no_unit_column(t, c, message));
    TRY(check_lengths(t, c, has_names, message));
    const char *common = NULL;
    for (size_t axis = 0; axis < c->axis_count; axis++) {
        const char *const name = c->heading.items[c->axes[axis]];
        const char *const unit = has_names || strpbrk(name, "([_") ? units_in(name).length : NULL;
        metres[axis] = unit ? metres_in(unit) : 0;
        common = common ? common : unit;
    }
    const bool is_of_a_column = common;
    common = common ? common : unit_of_titles(t, has_names, file);
    file->states_unit = common;
    for (size_t axis = 0; axis < c->axis_count; axis++) {
        if (metres[axis] > 0)
            continue;
        metres[axis] = common ? metres_in(common) : 1;
        if (is_of_a_column && metres[axis] != 1)
            list_add(&file->warnings,
                     format("%c has no unit in '%s', and is read as %s like the other coordinates; "
                            "give it one in the heading",
                            layout->axes[axis], t->path, common));
    }
    return HB_OK;
}

static hb_status read_number(const cell_table *t, size_t row, int64_t column, const char *what,
                             number_marks *marks, double *value, hb_message *message) {
    const char *const cell = cell_text(t, row, (size_t)column);
    const int line = t->rows[row].line;
    if (!parse_cell(cell, value))
        return REFUSE(message,
                      "%s:%d: '%.64s' in column %d is not a number; write %s there, without a "
                      "unit or thousands marks",
                      t->path, line, cell, (int)column + 1, what);
    note_marks(marks, cell, t->rows[row].separator, line);
    return HB_OK;
}

// The product is rounded to 15 digits, so that 1.001 km is the same number as 1001 m.
static double in_metres(double length, double metres) {
    return metres == 1 ? length : strtod(format("%.15g", length * metres), NULL);
}

static hb_status read_points(const cell_table *t, const point_layout *layout,
                             const point_columns *c, const double metres[MOST_AXES],
                             point_file *file, hb_message *message) {
    double *const amplitudes = allocate(t->row_count, sizeof *amplitudes);
    number_marks marks = {0};
    file->count = t->row_count;
    file->coordinates = allocate(t->row_count * c->axis_count, sizeof *file->coordinates);
    file->lines = allocate(t->row_count, sizeof *file->lines);
    file->labels.amplitudes = c->amplitude >= 0 ? amplitudes : NULL;
    for (size_t row = 0; row < t->row_count; row++) {
        file->lines[row] = t->rows[row].line;
        for (size_t axis = 0; axis < c->axis_count; axis++) {
            double length = 0;
            TRY(read_number(t, row, c->axes[axis], (char[]){layout->axes[axis], '\0'}, &marks,
                            &length, message));
            file->coordinates[row * c->axis_count + axis] = in_metres(length, metres[axis]);
        }
        if (c->name >= 0)
            list_add(&file->labels.names, cell_text(t, row, (size_t)c->name));
        if (c->amplitude >= 0)
            TRY(read_number(t, row, c->amplitude, "a real amplitude", &marks, &amplitudes[row],
                            message));
        if (!isfinite(amplitudes[row]))
            return REFUSE(message, "%s:%d: the amplitude is %g; give a number", t->path,
                          file->lines[row], amplitudes[row]);
    }
    // The columns that are left out also show which mark is the decimal one.
    for (size_t row = 0; row < t->row_count; row++)
        for (size_t column = 0; column < t->columns; column++)
            if (!column_is_used(c, column) && parse_cell(cell_text(t, row, column), &(double){0}))
                note_marks(&marks, cell_text(t, row, column), t->rows[row].separator,
                           file->lines[row]);
    return check_marks(t->path, &marks, message);
}

// A spreadsheet's row of sums would pass for one more point, and may well lie in the model.
static hb_status check_no_totals(const char *path, const point_file *file, hb_message *message) {
    const size_t last = file->count - 1;
    if (file->labels.names.count < 2)
        return HB_OK;
    const char *const name = file->labels.names.items[last];
    if (!list_has(split("total,totals,total:,grand total,sum,average,mean", ","), canonical(name)))
        return HB_OK;
    return REFUSE(message,
                  "%s:%d: '%s' looks like a summary of the lines above; delete it, or rename it if "
                  "it is a point",
                  path, file->lines[last], name);
}

hb_status point_file_parse(const char *path, const char *text, const point_layout *layout,
                           point_file *file, hb_message *message) {
    *file = (point_file){0};
    cell_table table;
    TRY(cell_table_parse(path, text, &table, message));
    if (table.row_count == 0)
        return REFUSE(message, "'%s' holds no points; write %s on a line for each", path,
                      axes_in_words(layout));
    point_columns columns;
    double metres[MOST_AXES] = {0};
    TRY(find_point_columns(&table, layout, &columns, message));
    TRY(find_units(&table, layout, &columns, metres, file, message));
    note_guessed_axes(&table, layout, &columns, &file->warnings);
    file->plane = note_unused_columns(&table, &columns, &file->warnings);
    TRY(read_points(&table, layout, &columns, metres, file, message));
    return check_no_totals(path, file, message);
}
