// The notes under a figure: what it leaves out, and what is doubtful in it.
#include "bench/plot/notes.h"

#include "bench/results/noise.h"

#include <string.h>

// A note names so many cases, and the report has the rest.
enum { MOST_NAMED = 4 };

enum { LINE_LETTERS = 115 };

static const char *counted(size_t count, const char *thing) {
    return format("%zu %s%s", count, thing, count == 1 ? "" : "s");
}

static const char *cases_named(result_table rows, column_set telling) {
    const groups cases = group_by(rows, telling);
    list names = {0};
    for (size_t i = 0; i < cases.keys.count && i < MOST_NAMED; i++)
        list_add(&names, describe_row(cases.tables[i].rows, telling));
    if (cases.keys.count > MOST_NAMED)
        list_add(&names, format("and %zu more in the report", cases.keys.count - MOST_NAMED));
    return columns_count(telling) > 0 ? format(": %s", join(names, "; ")) : "";
}

// A note for each reason.
static void note_unscored(list *notes, const char *fate, result_table rows, column_set telling) {
    list reasons = {0};
    result_table *const alike = allocate(rows.count, sizeof *alike);
    for (const result_row *row = rows.rows; row < rows.rows + rows.count; row++) {
        const char *const reason = has_score(row) ? "no value on these axes" : why_no_score(row);
        table_add(&alike[list_intern(&reasons, reason)], *row);
    }
    for (size_t i = 0; i < reasons.count; i++)
        list_add(notes, format("%s, %s (%s)%s.", fate, counted(alike[i].count, "run"),
                               reasons.items[i], cases_named(alike[i], telling)));
}

static void note_noise(list *notes, const groups *cases, column_set telling) {
    result_table noisy = {0};
    for (size_t i = 0; i < cases->keys.count; i++)
        if (is_noisy(cases->tables[i]))
            table_add(&noisy, cases->tables[i].rows[0]);
    if (noisy.count > 0)
        list_add(notes, format("Noisy, %s (uncertain by more than %.0f%%)%s.",
                               counted(noisy.count, "case"), 100 * NOISE_LIMIT,
                               cases_named(noisy, telling)));
}

static bool lacks_score(const result_row *row) {
    return !has_score(row);
}

static bool has_rivals_at_a_point(const figure_kind *kind, result_table drawn) {
    const column_set point = columns_joined(telling_candidates(kind->along), COLUMNS(kind->x));
    return kind->write == write_curves &&
           count_groups(drawn, telling_candidates(COLUMNS(NO_COLUMN))) > count_groups(drawn, point);
}

list figure_notes(const figure_kind *kind, result_table drawn, result_table left_out) {
    result_table all = {0};
    table_extend(&all, drawn);
    table_extend(&all, left_out);
    const column_set of_a_case =
        columns_of_a_case(all, row_has_value(all.rows, COL_KERNEL) ? KERNELS : SOLVES);
    const column_set telling = telling_columns(all, of_a_case);
    const groups cases = group_by(drawn, of_a_case);
    list notes = {0};
    note_unscored(&notes, "Left out", left_out, telling);
    note_unscored(&notes, "Drawn without a score", rows_that(drawn, lacks_score), telling);
    if (has_rivals_at_a_point(kind, drawn))
        list_add(&notes, "Where a point was measured in several settings, its time is that of the "
                         "fastest and its memory that of the smallest, by medians.");
    note_noise(&notes, &cases, telling);
    if (count_builds(drawn) > 1)
        list_add(&notes, format("The runs are from %zu builds of helmbench.", count_builds(drawn)));
    return notes;
}

static void add_wrapped(list *lines, const char *note) {
    const list words = split(note, " ");
    const char *line = words.items[0];
    for (size_t i = 1; i < words.count; i++) {
        if (strlen(line) + strlen(words.items[i]) >= LINE_LETTERS) {
            list_add(lines, line);
            line = "   ";
        }
        line = format("%s %s", line, words.items[i]);
    }
    list_add(lines, line);
}

void write_notes(FILE *out, list notes) {
    list lines = {0};
    for (size_t i = 0; i < notes.count; i++)
        add_wrapped(&lines, notes.items[i]);
    if (lines.count > 0)
        write_labels(out, "notes", lines);
}
