// A campaign's results on disk.
#include "bench/sweep/store.h"

#include "bench/results/file.h"
#include "bench/text/files.h"

const char *store_runs_folder(const campaign *c) {
    return format("%s/%s.runs", c->folder, c->name);
}

static const char *run_path(const campaign *c, const planned_run *run) {
    return format("%s/%s.csv", store_runs_folder(c), run_name(run));
}

const char *store_path(const campaign *c) {
    return format("%s/%s.csv", c->folder, c->name);
}

static const char *plan_path(const campaign *c) {
    return format("%s/plan.csv", store_runs_folder(c));
}

static hb_status read_collected(const campaign *c, result_table *rows, hb_message *message) {
    *rows = (result_table){0};
    return file_exists(store_path(c)) ? table_read(store_path(c), rows, message) : HB_OK;
}

hb_status store_open(const campaign *c, hb_message *message) {
    result_table collected;
    TRY(read_collected(c, &collected, message));
    TRY(make_folder(store_runs_folder(c), message));
    // A folder that was copied without its runs still knows them.
    list known = {0};
    for (size_t i = 0; i < collected.count; i++)
        list_add(&known, run_name_in(&collected.rows[i]));
    for (const planned_run *run = c->runs.items; run < c->runs.items + c->runs.count; run++) {
        const size_t i = list_find(known, run_name(run));
        if (i < collected.count && has_converged(&collected.rows[i]) &&
            !file_exists(run_path(c, run)))
            TRY(store_put(c, run, &collected.rows[i], message));
    }
    return run_list_write(plan_path(c), c->runs, message);
}

list store_campaigns(const char *folder) {
    return files_in(folder, ".runs");
}

hb_status store_read_plan(campaign *c, hb_message *message) {
    return run_list_read(plan_path(c), &c->runs, message);
}

run_list store_pending(const campaign *c, list queued, const char *prefix) {
    const column_set variables = run_list_variables(c->runs);
    run_list pending = {0};
    size_t done = 0;
    size_t waiting = 0;
    for (const planned_run *run = c->runs.items; run < c->runs.items + c->runs.count; run++) {
        const result_row row = store_get(c, run);
        if (has_converged(&row))
            done++;
        else if (list_has(queued, run_name(run)))
            waiting++;
        else if (run->skipped)
            printf("%sskipped %s: %s\n", prefix, run_description(run, variables), run->skipped);
        else
            run_list_add(&pending, *run);
    }
    printf("%s%s: %zu runs to do, %zu done before%s\n", prefix, c->name, pending.count, done,
           waiting ? format(", %zu queued", waiting) : "");
    return pending;
}

result_row store_get(const campaign *c, const planned_run *run) {
    result_table rows = {0};
    const char *const path = run_path(c, run);
    const bool whole = file_exists(path) && table_read(path, &rows, &(hb_message){{0}}) == HB_OK &&
                       rows.count == 1 && row_is(rows.rows, COL_CASE, run->case_hash);
    return whole ? rows.rows[0] : (result_row){0};
}

hb_status store_put(const campaign *c, const planned_run *run, const result_row *row,
                    hb_message *message) {
    const result_row present = store_get(c, run);
    result_row result = run_labelled(run, row);
    return has_converged(&present)
               ? HB_OK
               : write_text(run_path(c, run), table_text((result_table){&result, 1}), message);
}

static hb_status collect(const campaign *c, hb_message *message) {
    result_table rows = {0};
    for (const planned_run *run = c->runs.items; run < c->runs.items + c->runs.count; run++) {
        result_row row = store_get(c, run);
        if (run->skipped && !has_converged(&row))
            row = run_without_result(run, STATUS_SKIPPED, run->skipped);
        if (!row_is_empty(&row))
            table_add(&rows, run_labelled(run, &row));
    }
    result_table before;
    TRY(read_collected(c, &before, message));
    const column_set identity = COLUMNS(COL_CASE, COL_REPEAT, COL_STATUS, COL_DATE, COL_TOTAL_S);
    const list staying = group_by(rows, identity).keys;
    result_table leaving = {0};
    for (const result_row *row = before.rows; row < before.rows + before.count; row++)
        if (row_status(row) != STATUS_SKIPPED && !list_has(staying, row_key(row, identity)))
            table_add(&leaving, *row);
    if (leaving.count > 0)
        TRY(table_append(format("%s/earlier.csv", store_runs_folder(c)), leaving, message));
    return rows.count + before.count > 0 ? write_text(store_path(c), table_text(rows), message)
                                         : HB_OK;
}

// A long run collects many times, and must not grow at the solver's expense.
hb_status store_collect(const campaign *c, hb_message *message) {
    const void *const mark = memory_mark();
    const hb_status status = collect(c, message);
    release_since(mark);
    return status;
}
