// Reading the rows that the program writes.
#include "tests/rows.h"

#include "bench/model/raster.h"

result_table file_rows(const char *path) {
    result_table rows = {0};
    assert_int_equal(table_read(path, &rows, &(hb_message){{0}}), HB_OK);
    return rows;
}

result_table printed_rows(const char *command_line) {
    const char *const text = output_of(format("%s --csv -", command_line));
    result_table rows = {0};
    assert_int_equal(table_parse("output", text, &rows, &(hb_message){{0}}), HB_OK);
    return rows;
}

result_row solved(int ranks, const char *arguments) {
    const char *const launcher = ranks > 1 ? format("mpirun -np %d", ranks) : "";
    const result_table rows = printed_rows(format("%s helmbench solve %s", launcher, arguments));
    assert_int_equal(rows.count, 1);
    return rows.count ? rows.rows[0] : (result_row){0};
}

const double complex *read_wavefield(const char *path, const char *shape, size_t values) {
    file_mapping file = {0};
    assert_int_equal(mapping_open(path, &file, &(hb_message){{0}}), HB_OK);
    assert_memory_equal(file.bytes, "\x93NUMPY\1\0", 8);
    const size_t start = 10 + file.bytes[8] + 256 * (size_t)file.bytes[9];
    assert_string_equal(trimmed((const char *)file.bytes + 10, start - 10),
                        format("{'descr': '<c16', 'fortran_order': False, 'shape': %s, }", shape));
    assert_int_equal(file.length, start + values * sizeof(double complex));
    return (const double complex *)(file.bytes + start);
}
