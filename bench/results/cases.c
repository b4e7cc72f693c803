// What makes a case of some rows, and tells it from the others.
#include "bench/results/cases.h"

column_set telling_candidates(column_set except) {
    column_set all = COLUMNS(COL_FOLDER, COL_LABEL, COL_KERNEL, COL_PROBLEM, COL_PRECOND,
                             COL_COARSE_OP, COL_KRYLOV, COL_GRID, COL_K, COL_FREQ, COL_RANKS);
    all = columns_joined(all, case_columns(SOLVES));
    all = columns_joined(all, COLUMNS(COL_CPU, COL_SIMULATED));
    return columns_without(all, except);
}

groups group_by_case(result_table rows) {
    return group_by(rows, telling_candidates(COLUMNS(NO_COLUMN)));
}

// An untrusted run may lack what the machine would have chosen, and is no other case for that.
column_set columns_of_a_case(result_table rows, results_kind kind) {
    const column_set chosen =
        columns_joined(columns_in_role(MACHINE_CHOICE, BOTH), COLUMNS(COL_NX, COL_NY, COL_NZ));
    column_set columns =
        COLUMNS(COL_FOLDER, COL_LABEL, COL_PROBLEM, COL_GRID, COL_RANKS, COL_THREADS);
    if (kind == KERNELS)
        columns = COLUMNS(COL_FOLDER, COL_KERNEL, COL_PRECISION, COL_LEVEL);
    columns = columns_joined(columns, telling_candidates(columns_joined(chosen, COLUMNS(COL_CPU))));
    return columns_joined(columns, varying_columns(rows_that(rows, is_trusted), chosen));
}

column_set naming_columns(result_table rows, column_set columns) {
    const column_set of_a_machine =
        columns_joined(COLUMNS(COL_FOLDER, COL_CPU), columns_in_role(MACHINE_CHOICE, BOTH));
    const column_set settings = telling_columns(rows, columns_without(columns, of_a_machine));
    const column_set all = telling_columns(rows, columns);
    const column_set folder = COLUMNS(COL_FOLDER);
    return columns_joined(columns_joined(settings, columns_without(all, folder)), all);
}

column_set differences_between_folders(result_table rows) {
    const column_set settings = columns_in_role(SETTING, SOLVES);
    const size_t folders = count_groups(rows, COLUMNS(COL_FOLDER));
    column_set differing = {0};
    for (const column *c = settings.items; folders > 1 && *c; c++)
        if (count_groups(rows, COLUMNS(COL_FOLDER, *c)) < folders * count_groups(rows, COLUMNS(*c)))
            columns_add(&differing, *c);
    return differing;
}

bool varies_in_a_folder(result_table rows, column_set columns) {
    const column_set folder = COLUMNS(COL_FOLDER);
    return count_groups(rows, columns_joined(folder, columns)) > count_groups(rows, folder);
}

size_t most_builds_in_a_folder(result_table rows) {
    const groups folders = group_by(rows, COLUMNS(COL_FOLDER));
    size_t most = 0;
    for (size_t i = 0; i < folders.keys.count; i++)
        if (count_builds(folders.tables[i]) > most)
            most = count_builds(folders.tables[i]);
    return most;
}

list distinct_values(result_table rows, column c) {
    list values = {0};
    for (size_t i = 0; i < rows.count; i++)
        if (row_has_value(&rows.rows[i], c))
            list_intern(&values, row_text(&rows.rows[i], c));
    return values;
}
