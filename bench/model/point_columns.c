// Which column of a file of points holds what.
#include "bench/model/point_columns.h"

#include "bench/model/units.h"
#include "bench/text/cells.h"
#include "bench/text/heading.h"
#include "bench/text/number.h"
#include "bench/text/record.h"

#include <math.h>
#include <string.h>

// The words by which a heading names an axis, and those of maps and of SEG-Y's headers, which count
// in 3D alone. A line's easting is not the distance along it.
static const struct {
    char letter;
    const char *words, *words_in_3d;
} AXES[] = {{'x', X_WORDS, "easting east utmx sx gx rx xs xr srcx recx sourcex receiverx groupx"},
            {'y', "y", "northing north utmy sy gy ry ys yr srcy recy sourcey receivery groupy"},
            {'z', "z depth tvd", "down sz gz rz zs zr srcz recz sourcez receiverz sdepth"}};

static const char AMPLITUDE_WORDS[] = "amplitude amplitudes amp ampl strength";

// These make an amplitude something other than a real factor.
static const char NOT_A_FACTOR[] = "db im imag imaginary phase";

// A column of names has these words and no others, since "shot_time" is something else.
static const char NAME_WORDS[] = "name names station stations sta stn label code id site well "
                                 "receiver rec geophone sensor source src shot point channel "
                                 "index number no nr num #";

// Columns that say nothing of the waves, and those that say nothing while they are zero.
static const char REMARK_WORDS[] = "note notes comment comments remark remarks description "
                                   "network net unnamed unit units";
static const char IDLE_AT_ZERO[] = "phase delay time t0 shift static statics burial";

static const char *words_of_axis(char letter) {
    size_t i = 0;
    while (i + 1 < sizeof AXES / sizeof *AXES && AXES[i].letter != letter)
        i++;
    return AXES[i].words;
}

// The column of an axis, or -1. Of several such as sx and gx, none is taken.
static int64_t column_of_axis(list heading, const point_layout *layout, size_t axis) {
    int64_t found = column_with(heading, words_of_axis(layout->axes[axis]));
    if (found >= 0 || strlen(layout->axes) < MOST_AXES)
        return found;
    size_t count = 0;
    for (size_t column = 0; column < heading.count; column++)
        if (has_any_word(heading.items[column], AXES[axis].words_in_3d)) {
            found = (int64_t)column;
            count++;
        }
    return count == 1 ? found : -1;
}

const char *axes_in_words(const point_layout *layout) {
    const size_t last = strlen(layout->axes) - 1;
    list letters = {0};
    for (size_t axis = 0; axis < last; axis++)
        list_add(&letters, format("%c", layout->axes[axis]));
    return format("%s and %c", join(letters, ", "), layout->axes[last]);
}

// The option with a blank for each axis. Numbers there might be copied without thought.
static const char *option_form(const point_layout *layout) {
    list pairs = {0};
    for (size_t axis = 0; layout->axes[axis]; axis++)
        list_add(&pairs, format("%c=N", layout->axes[axis]));
    return format("%s %s", layout->option, join(pairs, ","));
}

bool column_is_used(const point_columns *c, size_t column) {
    for (size_t axis = 0; axis < c->axis_count; axis++)
        if (c->axes[axis] == (int64_t)column)
            return true;
    return c->name == (int64_t)column || c->amplitude == (int64_t)column;
}

static size_t missing_axes(const point_columns *c) {
    size_t count = 0;
    for (size_t axis = 0; axis < c->axis_count; axis++)
        count += c->axes[axis] < 0;
    return count;
}

static bool holds_only(const cell_table *t, size_t column, double expected) {
    for (size_t row = 0; row < t->row_count; row++) {
        double value = 0;
        if (!parse_cell(cell_text(t, row, column), &value) || value != expected)
            return false;
    }
    return true;
}

// Whether the first column numbers the rows, from 0 or from 1.
static bool begins_with_index(const cell_table *t) {
    const size_t start = equal(cell_text(t, 0, 0), "1");
    for (size_t row = 0; row < t->row_count; row++)
        if (!equal(cell_text(t, row, 0), format("%zu", start + row)))
            return false;
    return true;
}

static bool names_every_axis(list heading, const point_layout *layout) {
    for (size_t axis = 0; layout->axes[axis]; axis++)
        if (column_of_axis(heading, layout, axis) < 0)
            return false;
    return true;
}

// pandas and R leave their index without a name, and people their labels. A heading also goes on
// over columns at the end that are empty.
static list name_for_each_column(const cell_table *t, const point_layout *layout) {
    const list first = {t->heading.items,
                        t->heading.count < t->columns ? t->heading.count : t->columns};
    if (t->heading.count == t->columns)
        return t->heading;
    const bool is_usable = names_every_axis(first, layout);
    if (is_usable && t->heading.count > t->columns && t->rows->separator != ' ')
        return first;
    const bool has_index = t->heading.count + 1 == t->columns && begins_with_index(t);
    list names = {0};
    size_t taken = 0;
    for (size_t column = 0; is_usable && column < t->columns; column++) {
        const bool is_unnamed = has_index ? column == 0 : is_text_column(t, column);
        list_add(&names, is_unnamed || taken >= first.count ? "" : first.items[taken]);
        taken += !is_unnamed;
    }
    if (!is_usable || taken != t->heading.count)
        for (names = (list){0}; names.count < t->columns;)
            list_add(&names, "");
    return names;
}

static int64_t *role_named(const point_layout *layout, point_columns *c, const char *key) {
    const char *const letter = strlen(key) == 1 ? strchr(layout->axes, *key) : NULL;
    if (letter)
        return &c->axes[letter - layout->axes];
    if (equal(key, "name"))
        return &c->name;
    return equal(key, "amplitude") && layout->has_amplitudes ? &c->amplitude : NULL;
}

static hb_status take_option(const cell_table *t, const point_layout *layout, point_columns *c,
                             hb_message *message) {
    const list words = split(canonical(layout->columns), "=,; ");
    bool is_valid = words.count % 2 == 0;
    for (size_t i = 0; is_valid && i < words.count; i += 2) {
        int64_t *const role = role_named(layout, c, words.items[i]);
        double number = 0;
        is_valid = role && *role < 0 && parse_number(words.items[i + 1], &number) && number >= 1 &&
                   number == floor(number);
        if (is_valid && number > (double)t->columns)
            return REFUSE(message, "%s names column %g, but '%s' has %zu; count them from 1",
                          layout->option, number, t->path, t->columns);
        is_valid = is_valid && !column_is_used(c, (size_t)number - 1);
        if (is_valid)
            *role = (int64_t)number - 1;
    }
    if (is_valid && missing_axes(c) == 0)
        return HB_OK;
    return REFUSE(message,
                  "%s needs a column each for %s, and may give one for name%s, not '%.64s'; count "
                  "them from 1, as in %s",
                  layout->option, axes_in_words(layout),
                  layout->has_amplitudes ? " and for amplitude" : "", layout->columns,
                  option_form(layout));
}

// A column that has the words of two axes, as a title may, is that of neither.
static void take_named_axes(list heading, const point_layout *layout, point_columns *c) {
    int64_t found[MOST_AXES] = {0};
    for (size_t axis = 0; axis < c->axis_count; axis++)
        c->axes[axis] = found[axis] = column_of_axis(heading, layout, axis);
    for (size_t axis = 0; axis < c->axis_count; axis++)
        for (size_t other = 0; other < axis; other++)
            if (found[axis] == found[other])
                c->axes[axis] = c->axes[other] = -1;
}

// A title such as "depth and x" gives the order of columns that hold the axes alone.
static void take_order_of_title(const cell_table *t, const point_layout *layout, point_columns *c) {
    point_columns in_title = *c;
    take_named_axes(t->heading, layout, &in_title);
    if (missing_axes(&in_title) > 0 && c->axis_count == MOST_AXES) // as in "z, y and x"
        take_named_axes(name_parts(join(t->heading, " ")), layout, &in_title);
    for (size_t axis = 0; missing_axes(&in_title) == 0 && axis < c->axis_count; axis++) {
        c->axes[axis] = 0;
        for (size_t other = 0; other < c->axis_count; other++)
            c->axes[axis] += in_title.axes[other] < in_title.axes[axis];
    }
}

static void take_amplitude(point_columns *c) {
    for (size_t column = 0; c->amplitude < 0 && column < c->heading.count; column++) {
        const char *const name = c->heading.items[column];
        if (!column_is_used(c, column) && has_any_word(name, AMPLITUDE_WORDS) &&
            !has_any_word(name, NOT_A_FACTOR))
            c->amplitude = (int64_t)column;
    }
}

static bool is_name_heading(const char *name) {
    const list parts = name_parts(name);
    for (size_t i = 0; i < parts.count; i++)
        if (!has_any_word(replaced(parts.items[i], "#", " #"), NAME_WORDS))
            return false;
    return parts.count > 0;
}

// The best is text under a heading such as "station", then numbers under one, and then text that
// has no heading or comes first.
static void take_names(const cell_table *t, point_columns *c) {
    int best = 0;
    for (size_t column = 0; column < t->columns; column++) {
        const char *const name = c->heading.items[column];
        const char *const cell = cell_text(t, 0, column);
        const bool is_text = is_text_column(t, column) && *cell && metres_in(cell) == 0;
        const int merit = is_name_heading(name) ? 2 + is_text : is_text && (!*name || column == 0);
        if (merit > best && !column_is_used(c, column)) {
            best = merit;
            c->name = (int64_t)column;
        }
    }
}

// The axes that have no name take the columns of numbers that are left, if those are as many.
static void take_remaining_axes(const cell_table *t, point_columns *c) {
    int64_t left[MOST_AXES];
    size_t count = 0;
    for (size_t column = 0; column < t->columns; column++) {
        if (column_is_used(c, column) || (t->columns > c->axis_count && is_text_column(t, column)))
            continue;
        if (count == missing_axes(c))
            return;
        left[count++] = (int64_t)column;
    }
    for (size_t axis = c->axis_count; count == missing_axes(c) && count > 0 && axis-- > 0;)
        if (c->axes[axis] < 0)
            c->axes[axis] = left[--count];
}

// Heights count from a datum that the model does not know. Only at zero are they depths as well.
static hb_status check_depth(const cell_table *t, const point_columns *c, hb_message *message) {
    const int64_t depth = c->axes[c->axis_count - 1];
    const int64_t column = depth >= 0 ? depth : column_with(c->heading, HEIGHT_WORDS);
    const char *const name = column >= 0 ? c->heading.items[column] : "";
    if (!has_any_word(name, HEIGHT_WORDS) || has_any_word(name, "depth") ||
        holds_only(t, (size_t)column, 0))
        return HB_OK;
    return REFUSE(message,
                  "'%s' gives heights in its column '%.64s', but z is depth; subtract them from "
                  "the elevation at which the model's z is 0, and name the column z",
                  t->path, name);
}

static hb_status refuse_columns(const cell_table *t, const point_layout *layout,
                                const point_columns *c, hb_message *message) {
    if (t->columns <= c->axis_count)
        return REFUSE(message, "%s:%d: too few coordinates; write %s on each line", t->path,
                      t->rows->line, axes_in_words(layout));
    return REFUSE(message,
                  "%s:%d: %zu values on a line; which columns hold %s? Give their numbers, counted "
                  "from 1, with %s, or name every column in a heading",
                  t->path, t->rows->line, t->columns, axes_in_words(layout), option_form(layout));
}

hb_status find_point_columns(const cell_table *t, const point_layout *layout, point_columns *c,
                             hb_message *message) {
    *c = (point_columns){strlen(layout->axes), .name = -1, .amplitude = -1,
                         .heading = name_for_each_column(t, layout)};
    for (size_t axis = 0; axis < MOST_AXES; axis++)
        c->axes[axis] = -1;
    const bool has_more_columns = t->columns > c->axis_count;
    if (layout->columns)
        TRY(take_option(t, layout, c, message));
    else if (t->columns == c->axis_count && t->heading.count != t->columns)
        take_order_of_title(t, layout, c);
    else
        take_named_axes(c->heading, layout, c);
    if (has_more_columns || missing_axes(c) < c->axis_count)
        take_amplitude(c);
    if (has_more_columns && c->name < 0)
        take_names(t, c);
    take_remaining_axes(t, c);
    if (!layout->has_amplitudes)
        c->amplitude = -1;
    if (!layout->columns)
        TRY(check_depth(t, c, message));
    return missing_axes(c) == 0 ? HB_OK : refuse_columns(t, layout, c, message);
}

static bool is_harmless(const cell_table *t, size_t column, const char *name) {
    if (!*name || is_name_heading(name) || has_any_word(name, REMARK_WORDS))
        return true;
    if (has_any_word(name, IDLE_AT_ZERO) || has_any_word(name, HEIGHT_WORDS) ||
        has_any_word(name, NOT_A_FACTOR))
        return holds_only(t, column, 0);
    return has_any_word(name, AMPLITUDE_WORDS) && holds_only(t, column, 1);
}

double note_unused_columns(const cell_table *t, const point_columns *c, list *warnings) {
    const int64_t y = column_with(c->heading, words_of_axis('y'));
    list unused = {0};
    double plane = NAN;
    for (size_t column = 0; column < t->columns; column++) {
        const char *const name = c->heading.items[column];
        if (column_is_used(c, column) || is_harmless(t, column, name))
            continue;
        double first = 0;
        if ((int64_t)column != y)
            list_add(&unused, format("'%.64s'", name));
        else if (parse_cell(cell_text(t, 0, column), &first) && holds_only(t, column, first))
            plane = first;
        else
            list_add(warnings,
                     format("y varies in '%s', but the model is 2D, so it is left out; if the "
                            "line does not run along x, give the distance along it as x",
                            t->path));
    }
    if (column_with(t->heading, AMPLITUDE_WORDS) >= (int64_t)t->columns)
        list_add(warnings, format("the heading of '%s' names an amplitude, but no line has "
                                  "one; fill them in, or delete the name",
                                  t->path));
    if (unused.count > 0)
        list_add(warnings,
                 format("the results take no account of %s in '%s'; apply what matters to them "
                        "yourself, and delete the column%s",
                        join(unused, ", "), t->path, unused.count > 1 ? "s" : ""));
    return plane;
}

// Where no axis is named the heading may be a title, and in 2D a y beside x is the depth.
void note_guessed_axes(const cell_table *t, const point_layout *layout, const point_columns *c,
                       list *warnings) {
    if (!layout->columns && t->columns == MOST_AXES && t->heading.count == 2 &&
        c->axis_count == MOST_AXES && names_every_axis(t->heading, &(point_layout){"xz"}) &&
        column_of_axis(t->heading, layout, 1) < 0)
        list_add(warnings, format("the heading of '%s' names no y, but its three columns are read "
                                  "as x, y and z; name them all",
                                  t->path));
    if (layout->columns || column_with(c->heading, format("%s %s", X_WORDS, Z_WORDS)) < 0)
        return;
    for (size_t axis = 0; axis < c->axis_count; axis++) {
        const char *const name = c->heading.items[c->axes[axis]];
        const char *const expected =
            format("%s y %s", words_of_axis(layout->axes[axis]), HEIGHT_WORDS);
        if (*name && !has_any_word(name, expected) &&
            column_of_axis(c->heading, layout, axis) != c->axes[axis])
            list_add(warnings,
                     format("the column '%.64s' of '%s' is read as %c, since no other is left for "
                            "that; name it %c if that is right, and otherwise add the coordinate",
                            name, t->path, layout->axes[axis], layout->axes[axis]));
    }
}
