// libFuzzer's entry to the readers of velocity files. The last two bytes pick the format and the
// hints.
#include "bench/model/velocity_reader.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const paths[] = {"a.npy", "a.segy", "a.su",  "a.rsf",
                                        "a.csv", "a.bin",  "a.dat", "a"};
    if (size < 3)
        return 0;
    const unsigned choice = data[--size];
    const unsigned more = data[--size];
    const hb_index shape = {.x = data[0] % 8 + 2, .y = more % 4 + 1, .z = choice & 128U ? 3 : 2};
    const model_hints hints = {.spacing = choice & 8U ? "10" : NULL,
                               .axes = choice & 16U ? axis_orders[(more >> 2U) & 7U] : NULL,
                               .units = choice & 32U ? velocity_units[more >> 5U] : NULL,
                               .shape = choice & 64U ? shape : (hb_index){0}};
    velocity_file v = {.raster = {.path = paths[choice & 7U], .file = {data, size}, .to_m_s = 1}};
    hb_message message;
    if (velocity_file_describe(&v, &hints, &message) == HB_OK && !v.data_name)
        velocity_file_survey(&v, &hints, MPI_COMM_NULL, &message);
    raster_close(&v.raster);
    release_since(NULL);
    return 0;
}
