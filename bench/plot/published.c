// The paper's times beside ours.
#include "bench/plot/published.h"

#include "bench/results/paper.h"

static const char PUBLISHED[] = "published (Xeon 6248R)";

static const column_set OF_A_METHOD = {{COL_PROBLEM, COL_FREQ, COL_PRECOND, COL_COARSE_OP,
                                        COL_COARSE_PRECOND, COL_KRYLOV, COL_COARSE_TOL}};

bool is_published(const result_row *row) {
    return row_has_value(row, COL_TABLE) && row_is(row, COL_FOLDER, PUBLISHED);
}

// The figure in which a cell of that table can stand beside the row, or NULL.
static const char *shared_figure(const char *table, const result_row *cell, const result_row *row) {
    if (row_flag(row, COL_SIMULATED) || !has_paper_settings(row) ||
        !equal(row_key(row, OF_A_METHOD), row_key(cell, OF_A_METHOD)))
        return NULL;
    if (is_meant_for("weak", row) && equal(split(table, "-").items[0], "weak"))
        return "weak";
    const bool same_grid = row_is(row, COL_GRID, row_text(cell, COL_GRID));
    return same_grid && is_meant_for("times", row) ? "times" : NULL;
}

// The paper gives one time, which stands for both the solve and the total.
static result_row row_for(const char *table, const result_row *cell, const result_row *ours,
                          const char *figure) {
    result_row row = {0};
    row_set_from(&row, ours, columns_in_role(SETTING, SOLVES));
    row_set_from(&row, ours, COLUMNS(COL_TITLE, COL_LABEL, COL_SIMULATED));
    row_set_from(&row, cell, COLUMNS(COL_GRID, COL_RANKS, COL_ITERATIONS, COL_COARSE_ITERATIONS));
    row_set_number(&row, COL_THREADS, 1);
    row_set_status(&row, STATUS_CONVERGED);
    row_set(&row, COL_SOLVE_S, row_text(cell, COL_TIME_S));
    row_set(&row, COL_TOTAL_S, row_text(cell, COL_TIME_S));
    row_set(&row, COL_FIGURE, figure);
    row_set(&row, COL_TABLE, table);
    row = with_derived_columns(&row);
    row_set(&row, COL_FOLDER, PUBLISHED);
    return row;
}

static void add_matches(const char *table, result_table cells, result_table ours,
                        result_table *added) {
    for (const result_row *cell = cells.rows; cell < cells.rows + cells.count; cell++)
        for (size_t i = 0; row_has_value(cell, COL_TIME_S) && i < ours.count; i++) {
            const char *const figure = shared_figure(table, cell, &ours.rows[i]);
            if (figure) {
                table_add(added, row_for(table, cell, &ours.rows[i], figure));
                break;
            }
        }
}

hb_status add_published_times(experiments all, hb_message *message) {
    bool any = false;
    for (experiment *e = all.items; e < all.items + all.count; e++) {
        result_table added = {0};
        for (const char *const *name = paper_tables; *name; name++) {
            result_table cells;
            TRY(read_paper_table(*name, &cells, message));
            add_matches(*name, cells, e->rows, &added);
        }
        for (size_t i = 0; added.count > 0 && i < e->rows.count; i++)
            if (!row_has_value(&e->rows.rows[i], COL_FOLDER))
                row_set(&e->rows.rows[i], COL_FOLDER, "measured");
        table_extend(&e->rows, added);
        any = any || added.count > 0;
    }
    if (any)
        return HB_OK;
    return REFUSE(message,
                  "the paper has no time for any of these cases; leave out --published, or "
                  "run weak-wedge, weak-marmousi or time-by-operator at --size paper");
}
