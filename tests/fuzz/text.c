// libFuzzer's entry to the parsers of sweeps, site files, points and CSV.
#include "bench/results/file.h"
#include "bench/slurm/features.h"
#include "bench/slurm/site.h"
#include "bench/solve/geometry.h"
#include "bench/sweep/hosts.h"
#include "bench/sweep/sweep.h"
#include "bench/text/files.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    hb_message message;
    const char *text = "";
    result_table rows;
    if (decode_text("input", (const char *)data, size, &text, &message) == HB_OK) {
        points_parse("input", text, &(points){0}, &(list){0}, &message);
        site_parse("input", text, &(site){0}, &message);
        meets_constraint(split("a b", " "), text);
        find_hosts(format("mpirun --host %s", text), &(hosts){0}, &message);
        if (sweep_expand(&(sweep_choice){"input"}, text, 4, &rows, &message) == HB_OK &&
            rows.count > MOST_RUNS)
            abort();
        if (table_parse("input", text, &rows, &message) == HB_OK)
            table_text(rows);
    }
    release_since(NULL);
    return 0;
}
