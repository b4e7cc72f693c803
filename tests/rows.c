// Reading the rows that the program writes.
#include "tests/rows.h"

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
