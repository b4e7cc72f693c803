// A campaign's results on disk.
#include "bench/sweep/store.h"

#include "bench/results.h"
#include "bench/text/csv.h"
#include "bench/text/files.h"

const char *store_runs_folder(const campaign *c) {
    return format("%s/%s.runs", c->folder, c->name);
}

static const char *run_path(const campaign *c, const record *run) {
    return format("%s/%s.csv", store_runs_folder(c), run_name(run));
}

const char *store_path(const campaign *c) {
    return format("%s/%s.csv", c->folder, c->name);
}

static hb_status read_collected(const campaign *c, table *rows, hb_message *message) {
    *rows = (table){0};
    return file_exists(store_path(c)) ? csv_read(store_path(c), rows, message) : HB_OK;
}

hb_status store_open(const campaign *c, hb_message *message) {
    table collected;
    TRY(read_collected(c, &collected, message));
    TRY(make_folder(store_runs_folder(c), message));
    // A folder that was copied without its runs still knows them.
    const list name = split("case repeat", " ");
    const groups known = group_by(collected, name);
    for (const record *run = c->runs.rows; run < c->runs.rows + c->runs.count; run++) {
        const size_t i = list_find(known.keys, record_key(run, name));
        if (i < known.keys.count && has_converged(known.tables[i].rows) &&
            !file_exists(run_path(c, run)))
            TRY(store_put(c, run, known.tables[i].rows, message));
    }
    return write_text(format("%s/plan.csv", store_runs_folder(c)), csv_text(c->runs), message);
}

list store_campaigns(const char *folder) {
    return files_in(folder, ".runs");
}

hb_status store_read_plan(campaign *c, hb_message *message) {
    return csv_read(format("%s/plan.csv", store_runs_folder(c)), &c->runs, message);
}

table store_pending(const campaign *c, list queued, const char *prefix) {
    const list variables = campaign_variables(c);
    table pending = {0};
    size_t done = 0;
    size_t waiting = 0;
    for (const record *run = c->runs.rows; run < c->runs.rows + c->runs.count; run++) {
        const record row = store_get(c, run);
        if (has_converged(&row))
            done++;
        else if (list_has(queued, run_name(run)))
            waiting++;
        else if (run_is_skipped(run))
            printf("%sskipped %s: %s\n", prefix, run_description(run, variables),
                   record_get(run, "reason"));
        else
            table_add(&pending, *run);
    }
    printf("%s%s: %zu runs to do, %zu done before%s\n", prefix, c->name, pending.count, done,
           waiting ? format(", %zu queued", waiting) : "");
    return pending;
}

record store_get(const campaign *c, const record *run) {
    table rows = {0};
    const char *const path = run_path(c, run);
    const bool whole = file_exists(path) && csv_read(path, &rows, &(hb_message){{0}}) == HB_OK &&
                       rows.count == 1 && record_is(rows.rows, "case", record_get(run, "case"));
    return whole ? rows.rows[0] : (record){0};
}

// The row under the sweep's present names and titles.
static record labelled(const record *run, const record *row) {
    static const char *const from_sweep[] = {"experiment", "size", "title", "figure",
                                             "label",      "case", "repeat"};
    record result = {0};
    record_merge(&result, row);
    for (size_t i = 0; i < sizeof from_sweep / sizeof *from_sweep; i++)
        record_set(&result, from_sweep[i], record_get(run, from_sweep[i]));
    return result;
}

hb_status store_put(const campaign *c, const record *run, const record *row, hb_message *message) {
    const record present = store_get(c, run);
    record result = labelled(run, row);
    return has_converged(&present)
               ? HB_OK
               : write_text(run_path(c, run), csv_text((table){&result, 1}), message);
}

static hb_status collect(const campaign *c, hb_message *message) {
    table rows = {0};
    for (const record *run = c->runs.rows; run < c->runs.rows + c->runs.count; run++) {
        record row = store_get(c, run);
        if (run_is_skipped(run) && !has_converged(&row))
            row = run_without_result(run, "skipped", record_get(run, "reason"));
        if (row.names.count > 0)
            table_add(&rows, labelled(run, &row));
    }
    table before;
    TRY(read_collected(c, &before, message));
    const list identity = split("case repeat status date total_s", " ");
    const list staying = group_by(rows, identity).keys;
    table leaving = {0};
    for (const record *row = before.rows; row < before.rows + before.count; row++)
        if (!run_is_skipped(row) && !list_has(staying, record_key(row, identity)))
            table_add(&leaving, *row);
    if (leaving.count > 0)
        TRY(csv_append(format("%s/earlier.csv", store_runs_folder(c)), leaving, message));
    return rows.count + before.count > 0 ? write_text(store_path(c), csv_text(rows), message)
                                         : HB_OK;
}

// A long run collects many times, and must not grow at the solver's expense.
hb_status store_collect(const campaign *c, hb_message *message) {
    const void *const mark = memory_mark();
    const hb_status status = collect(c, message);
    release_since(mark);
    return status;
}
