// Sweeps and CSV files, as they are written here and as people and spreadsheets save them.
#include "tests/rows.h"

#include "bench/sweep/sweep.h"

#include <string.h>

static hb_message complaint;

// The combinations as CSV, or NULL if the sweep is refused.
static const char *expanded(const char *text, const char *size) {
    result_table rows;
    return sweep_expand(&(sweep_choice){"a.sweep", size}, text, 6, &rows, &complaint) == HB_OK
               ? table_text(rows)
               : NULL;
}

static const char *decoded(const char *bytes, size_t length) {
    const char *text = NULL;
    return decode_text("a.txt", bytes, length, &text, &complaint) == HB_OK ? text : NULL;
}

static const char *rewritten(const char *text) {
    result_table rows;
    return table_parse("a.csv", text, &rows, &complaint) == HB_OK ? table_text(rows) : NULL;
}

TEST(lists_multiply) {
    assert_string_equal(expanded("k = 1, 2\nranks = 3,4 # note\n", NULL),
                        "size,k,ranks\n,1,3\n,1,4\n,2,3\n,2,4\n");
}

TEST(keys_can_vary_together) {
    assert_string_equal(expanded("grid | k = 9x9 | 5, 17x17 | 10\n", NULL),
                        "size,grid,k\n,9x9,5\n,17x17,10\n");
}

TEST(sections_belong_to_sizes_and_override_common_lines) {
    const char *const text =
        "k = 1, 2\ntol = 1e-3\n[quick]\nk = 3\n[quick, paper]\nk = 4\ntol = -\n";
    assert_string_equal(expanded(text, NULL), "size,tol,k\nquick,0.001,3\nquick,,4\n");
    assert_string_equal(expanded(text, "PAPER"), "size,k,tol\npaper,4,\n");
    assert_null(expanded(text, "node"));
    assert_contains(complaint.text, "one of quick, paper");
}

TEST(ranges_double_up_to_the_cores) {
    assert_string_equal(expanded("ranks = 1..cores", NULL), "size,ranks\n,1\n,2\n,4\n,6\n");
}

TEST(a_sweep_may_be_typed_loosely) {
    const char *const clean =
        expanded("precond = apd\ncoarse-tol = 0.1, 0.25\nsource = \"3,0\"", NULL);
    assert_string_equal(clean,
                        "size,precond,coarse_tol,source\n,apd,0.1,\"3,0\"\n,apd,0.25,\"3,0\"\n");
    assert_string_equal(
        expanded("\n  PRECOND=APD\t\n\n--Coarse_Tol = 0,1 ; 0,25;\nsource = 3,0", NULL), clean);
}

TEST(faults_in_a_sweep_are_named_with_their_line) {
    static const char *const cases[][2] = {
        {"k = 1\nrank = 2", "a.sweep:2: unknown key 'rank'; did you mean 'ranks'?"},
        {"\nk = 1, two", "a.sweep:2: k needs a positive number"},
        {"freq = 12,5", "a.sweep:1: '12,5' may be one number or two"},
        {"k = 1\nk = 2", "a.sweep:2: 'k' is set twice"},
        {"grid | k = 9x9", "a.sweep:1: '9x9' has 1 values for 2 keys"},
        {"k 20", "a.sweep:1: 'k 20' is not of the form"},
        {"k =", "a.sweep:1: 'k' has no value"},
        {"label = \"open", "a.sweep:1: a double quote is not closed"},
        {"output = u.npy", "has no place in a sweep"},
        {"# nothing", "empty"},
        {"repeats = 10001", "the limit is 10000"},
        {"ranks = 1..1e9\nthreads = 1..1e9\nrestart = 1..1e9\nblock = 1..1e9",
         "the limit is 10000"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_null(expanded(cases[i][0], NULL));
        assert_contains(complaint.text, cases[i][1]);
    }
}

#define BYTES(literal) literal, sizeof(literal) - 1

TEST(encodings_and_line_ends_give_the_same_text) {
    assert_string_equal(decoded(BYTES("\xef\xbb\xbfk=1\r\nx\r")), "k=1\nx\n");
    assert_string_equal(decoded(BYTES("\xff\xfek\0=\0\xe9\0\r\0\n\0")), "k=\xc3\xa9\n");
    assert_string_equal(decoded(BYTES("\xfe\xff\0k\0=")), "k=");
    assert_string_equal(decoded(BYTES("k\0=\0")), "k=");
    assert_null(decoded(BYTES("k=1\ncaf\xe9\n")));
    assert_contains(complaint.text, "a.txt:2: this is not UTF-8");
}

TEST(csv_from_a_spreadsheet_gives_the_clean_table) {
    static const char *const variants[] = {
        "status,total_s,source\nok,1.5,\"3,0\"\n",
        "Status;Total_S;Source\nok;1,5;3,0\n;;\n",
        "sep=;\nstatus;total_s;source\n\"ok\";\"1,5\";3,0",
        "Results\n\n status \t total s \tsource\t\n ok \t1.5\t3,0\t\n",
    };
    for (size_t i = 0; i < sizeof variants / sizeof *variants; i++)
        assert_string_equal(rewritten(variants[i]), variants[0]);
}

TEST(columns_of_a_user_survive_in_their_place) {
    assert_string_equal(rewritten("mine;status;Cost S\nx;Converged;1,50\n"),
                        "mine,status,cost_s\nx,Converged,1.50\n");
}

TEST(each_column_has_a_name_of_its_own_that_reading_keeps) {
    for (column c = NO_COLUMN + 1; c < COLUMN_LIMIT; c++) {
        const char *const text = format("%s,mine\n1,2\n", column_specs[c].name);
        assert_int_equal(column_named(column_specs[c].name), c);
        assert_string_equal(rewritten(text), text);
    }
}

TEST(damaged_csv_is_refused_with_its_line) {
    static const char *const cases[][2] = {
        {"a,b\n1,2\n1,2,5\n", "a.csv:3: 3 values under 2"},
        {"a,b,c\n1,2", "a.csv:2: 2 values under 3"},
        {"a,b\n\"1,2\n", "a.csv:2: a quoted value is not closed"},
        {"a,A\n1,2\n", "a.csv:1: the column 'a' appears twice"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_null(rewritten(cases[i][0]));
        assert_contains(complaint.text, cases[i][1]);
    }
}

TEST(any_text_survives_csv_and_is_no_formula) {
    static const char letters[] = "=+-@'\",;\n$`a1";
    uint64_t seed = 3;
    for (int round = 0; round < 2000; round++) {
        char text[8] = "";
        for (int64_t i = 0, length = draw(&seed, 1, 6); i < length; i++)
            text[i] = letters[draw(&seed, 0, sizeof letters - 2)];
        result_row row = {0};
        row_set(&row, COL_LABEL, trimmed(text, strlen(text)));
        row_set(&row, COL_K, "1");
        const char *const csv = table_text((result_table){&row, 1});
        const char *const cell = csv + strlen("label,k\n");
        assert_null(strchr("=@", cell[*cell == '"']));
        result_table back;
        assert_int_equal(table_parse("", csv, &back, &complaint), HB_OK);
        assert_string_equal(row_text(back.rows, COL_LABEL), row_text(&row, COL_LABEL));
    }
}

TEST(any_text_survives_the_shell) {
    const char *const text = "a b'c\"d $HOME `id` \\ *";
    assert_string_equal(output_of(format("printf %%s %s", shell_word(text))), text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lists_multiply),
        cmocka_unit_test(keys_can_vary_together),
        cmocka_unit_test(sections_belong_to_sizes_and_override_common_lines),
        cmocka_unit_test(ranges_double_up_to_the_cores),
        cmocka_unit_test(a_sweep_may_be_typed_loosely),
        cmocka_unit_test(faults_in_a_sweep_are_named_with_their_line),
        cmocka_unit_test(encodings_and_line_ends_give_the_same_text),
        cmocka_unit_test(csv_from_a_spreadsheet_gives_the_clean_table),
        cmocka_unit_test(columns_of_a_user_survive_in_their_place),
        cmocka_unit_test(each_column_has_a_name_of_its_own_that_reading_keeps),
        cmocka_unit_test(damaged_csv_is_refused_with_its_line),
        cmocka_unit_test(any_text_survives_csv_and_is_no_formula),
        cmocka_unit_test(any_text_survives_the_shell),
    };
    return run_group("text", tests, NULL, NULL);
}
