// libFuzzer's entry to the parsers of sweeps, site files and CSV.
#include "bench/slurm/site.h"
#include "bench/sweep/sweep.h"
#include "bench/text/csv.h"
#include "bench/text/files.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    hb_message message;
    const char *text = "";
    table rows;
    if (decode_text("input", (const char *)data, size, &text, &message) == HB_OK) {
        site_parse("input", text, &(site){0}, &message);
        if (sweep_expand("input", text, NULL, 4, &rows, &message) == HB_OK &&
            rows.count > MOST_RUNS)
            abort();
        if (csv_parse("input", text, &rows, &message) == HB_OK)
            csv_text(rows);
    }
    release_since(NULL);
    return 0;
}
