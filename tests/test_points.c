// Files of sources and receivers as people write them: each is read right, or refused for its
// cause.
#include "tests/rows.h"

#include "bench/solve/options.h"
#include "bench/solve/prepare.h"
#include "bench/text/csv.h"

#include <complex.h>
#include <math.h>

static hb_message complaint;
static point_file file;

static hb_status parse(const char *axes, const char *text, const char *columns) {
    return point_file_parse("p", text, &(point_layout){axes, true, "--source-columns", columns},
                            &file, &complaint);
}

// The points, as in "800 40, 880 40".
static void assert_points(const char *axes, const char *text, const char *columns,
                          const char *expected) {
    if (parse(axes, text, columns) != HB_OK)
        fail_msg("%s: %s", text, complaint.text);
    const size_t count = axes[2] ? 3 : 2;
    const char *found = "";
    for (size_t i = 0; i < file.count * count; i++)
        found = format("%s%s%.17g", found, i % count ? " " : i ? ", " : "", file.coordinates[i]);
    if (!equal(found, expected))
        fail_msg("%s gave %s", text, found);
}

static void assert_quiet_points(const char *text, const char *expected) {
    assert_points("xz", text, NULL, expected);
    if (file.warnings.count > 0)
        fail_msg("%s: %s", text, file.warnings.items[0]);
}

#define USUAL "800 40, 880 40"

TEST(points_may_be_typed_loosely) {
    static const char *const texts[] = {"10.5 20\n3000 4\n",
                                        "x,z\n10.5,20\n\n3e3, 4,\n",
                                        "# shots\n10,5;20\n3000;4 # last\n",
                                        "Survey line 7\nDepth (m)\tX (m)\n20\t10,5\n4\t3000\n",
                                        "# z x\n20 10.5\n4 3000",
                                        "# depth and then x\n20 10.5\n4 3000",
                                        "x y\n10.5 20 #1\n3000 4 #2\n",
                                        "x_s z_s\n10.5 20\n3000 4\n",
                                        "# a 5 km line\n10.5 20\n3000 4\n",
                                        "# 5 km\n10.5 20\n3000 4\n",
                                        "z x\n--- ---\n20 10.5\n4 3000\n",
                                        "x z #1\n10.5 20\n3000 4\n",
                                        "Survey of line,7,2019\n10.5,20\n3000,4\n",
                                        "# time lapse\n10.5 20\n3000 4\n",
                                        "Line 7\nx z\n10.5 20\n3000 4\n",
                                        "2\n10.5 20\n3000 4\n",
                                        "2 receivers\nx z\n10.5 20\n3000 4\n",
                                        "x,z\n2,\n10.5,20\n3000,4\n",
                                        ",x,z\n0,10.5,20\n1,3000,4\n",
                                        "\tz\tx\n0\t20\t10.5\n1\t4\t3000\n",
                                        "x,z,note\n10.5,20,first of the line\n3000,4,\n",
                                        "x\tz\tnote\n10.5\t20\tfirst\n3000\t4\t\n",
                                        "x,z,y,phase,elevation\n10.5,20,7,0,0\n3000,4,7,0,0\n"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        assert_quiet_points(texts[i], "10.5 20, 3000 4");
        assert_true(file.labels.names.count == 0 && !file.labels.amplitudes);
    }
    assert_quiet_points("x,elevation\n800,0\n", "800 0");
}

TEST(names_are_kept_as_they_were_written) {
    static const char *const cases[][2] = {
        {"name,x,z\nA1,800,40\nA2,880,40\n", "A1|A2"},
        {"A1 800 40\nA2 880 40\n", "A1|A2"},
        {"2\n800 40 A1\n880 40 A2\n", "A1|A2"},
        {"z x\nA1 40 800\nA2 40 880\n", "A1|A2"},
        {"name,x,z,note\nA1,800,40,\nA2,880,40,\n", "A1|A2"},
        {"shot,z,y,x\n007,40,0,800\n1e3,40,0,880\n", "007|1e3"},
        {"id;Station name;x;z\n1;NA;800,0;40\n2;Süd, 2;880;40\n", "NA|Süd, 2"},
        {"North Ridge Top,800,40\nWell 1 2,880,40\n", "North Ridge Top|Well 1 2"},
        {"Well 1\t800\t40\nWell 2\t880\t40\n", "Well 1|Well 2"},
        {"Shot #,x,z\nWell #1,800,40\n\"#2, \"\"B\"\"\",880,40 # spare\n", "Well #1|#2, \"B\""},
        {"S1 AA net 800 40\nS2 AA net 880 40\n", "S1|S2"},
        {"name,x,z\n,km,m\nA1,0.8,40\nA2,0.88,40\n", "A1|A2"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_quiet_points(cases[i][0], USUAL);
        assert_string_equal(join(file.labels.names, "|"), cases[i][1]);
    }
    const char *const long_name = format("A%0200d", 1);
    assert_quiet_points(format("%s 800 40\n", long_name), "800 40");
    assert_string_equal(file.labels.names.items[0], long_name);
}

TEST(a_unit_in_the_heading_is_converted) {
    static const char *const texts[] = {"X (km);Depth (km)\n0,8;0,04\n1,001;0,04\n",
                                        "x（km）,z（m）\n0.8,40\n1.001,40\n",
                                        "x_km z_m\n0.8 40\n1.001 40\n",
                                        "x z\nkm km\n0.8 0.04\n1.001 0.04\n",
                                        "# in km\n0.8 0.04\n1.001 0.04\n",
                                        "# km km\n0.8 0.04\n1.001 0.04\n",
                                        "# x and z in km\n0.8 0.04\n1.001 0.04\n",
                                        "# x z (km)\n0.8 0.04\n1.001 0.04\n",
                                        "Positions [km] of line A\n0.8 0.04\n1.001 0.04\n"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        assert_points("xz", texts[i], NULL, "800 40, 1001 40");
    assert_quiet_points("x[ft] z[ft]\n2500 625\n", "762 190.5");
}

TEST(what_is_left_out_or_assumed_brings_a_warning) {
    static const char *const cases[][2] = {
        {"x,y,z\n800,250,40\n880,-300,40\n", "y varies in 'p'"},
        {"x,z,elevation\n800,40,312\n880,40,0\n", "no account of 'elevation'"},
        {"x,z,shot_time,phase\n800,40,0,90\n880,40,1,0\n", "no account of 'shot_time', 'phase'"},
        {"x,z,amplitude(dB)\n800,40,-3\n880,40,0\n", "no account of 'amplitude(db)'"},
        {"x,z,amplitude\n800,40,\n880,40,\n", "no line has one"},
        {"x,delay\n800,40\n880,40\n", "'delay' of 'p' is read as z"},
        {"station,depth\n800,40\n880,40\n", "'station' of 'p' is read as x"},
        {"x,z,type\n800,40,force\n880,40,force\n", "no account of 'type'"},
        {"x(km),z\n0.8,0.04\n0.88,0.04\n", "z has no unit in 'p', and is read as km"},
        {"# the model is in km\nx z\n800 40\n880 40\n", "speaks of km"},
        {"# from feet\n800 40\n880 40\n", "speaks of feet"},
        {"# model in km, points in metres\n800 40\n880 40\n", "speaks of km"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_points("xz", cases[i][0], NULL, USUAL);
        assert_int_equal(file.warnings.count, 1);
        assert_contains(file.warnings.items[0], cases[i][1]);
        assert_null(file.labels.amplitudes);
    }
}

#define SHOTS "2\n800.0 0.0 40.0 0.0 10.0 -2.5 0.0 1\n880.0 0.0 40.0 0.0 10.0 1.0 0.0 1\n"
#define STATIONS "S0001 AA 800.0 40.0 0.0 0.0\nS0002 AA 880.0 40.0 0.0 0.0\n"

TEST(an_option_says_which_column_holds_what) {
    assert_points("xz", SHOTS, "x=1,z=3,amplitude=6", USUAL);
    assert_true(file.labels.amplitudes[0] == -2.5 && file.labels.amplitudes[1] == 1);
    assert_points("xz", STATIONS, "Z=4 X=3", USUAL);
    assert_string_equal(join(file.labels.names, "|"), "S0001|S0002");
    assert_points("xz", STATIONS, "x=3,z=4,name=2", USUAL);
    assert_string_equal(join(file.labels.names, "|"), "AA|AA");
    assert_points("xz", "x,elevation\n800,40\n880,40\n", "x=1,z=2", USUAL);
}

TEST(a_file_that_cannot_be_read_is_refused_for_its_cause) {
    static const char *const cases[][3] = {
        {SHOTS, NULL, "p:2: 8 values on a line; which columns hold x and z?"},
        {STATIONS, NULL, "with --source-columns x=N,z=N"},
        {"101 800 40\n102 88o 40\n", NULL, "which columns"},
        {STATIONS, "x=3", "needs a column each for x and z"},
        {STATIONS, "x=3,z=3", "needs a column each"},
        {STATIONS, "3,4", "needs a column each"},
        {STATIONS, "x=3,y=5,z=4", "needs a column each"},
        {STATIONS, "x=3,z=7", "names column 7, but 'p' has 6"},
        {STATIONS, "x=2,z=4", "p:1: 'AA' in column 2 is not a number"},
        {"3\n800 40\n880 40\n", NULL, "it is 3 and they are 2"},
        {"800\n880\n", NULL, "too few coordinates"},
        {"x,amplitude\n800,1\n", NULL, "too few coordinates"},
        {"x,elevation\n800,40\n", NULL, "gives heights in its column 'elevation'"},
        {"name,x,y,Elev (m)\nA,800,0,40\n", NULL, "gives heights"},
        {"lon lat\n8.5 47.1\n", NULL, "has 'lon' for a coordinate"},
        {"x z(s)\n800 0.4\n", NULL, "has 'z(s)' for a coordinate"},
        {"0.8 0.04 km\n", NULL, "column 3 gives the unit km"},
        {"x,z,amplitude\n800,40,nan\n", NULL, "p:2: the amplitude is nan"},
        {"x,z,amplitude\n800,40,1+2i\n", NULL, "p:2: '1+2i' in column 3"},
        // None of these first rows may pass for a title.
        {"name,x,z\nA1,8o0,40\nA2,880,40\n", NULL, "p:2: '8o0'"},
        {"name,x,z\nWell A,800,\nA2,880,40\n", NULL, "p:2: '' in column 3"},
        {"name,x,z\nA1,,\nA2,880,40\n", NULL, "p:2: '' in column 2"},
        {"name,x,z\nA1,800 m,40 m\nA2,880,40\n", NULL, "p:2: "},
        {"North Ridge Top 800 40\nA2 880 40\n", NULL, "quote a name"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        if (parse("xz", cases[i][0], cases[i][1]) != HB_BAD_INPUT)
            fail_msg("%s was read", cases[i][0]);
        assert_contains(complaint.text, cases[i][2]);
    }
}

TEST(three_axes_are_read_by_the_same_rules) {
    static const char *const cases[][2] = {
        {"800 250 40\n880 -300 40\n"},
        {"2\nA1 800 250 40\nA2 880 -300 40\n"},
        {"depth(m),name,y(km),x(km)\n40,A1,0.25,0.8\n40,A2,-0.3,0.88\n"},
        {"Northing,Easting,Depth\n250,800,40\n-300,880,40\n"},
        {"north east down\n250 800 40\n-300 880 40\n"},
        {"id gy gx gz\n1 250 800 40\n2 -300 880 40\n"},
        {"srcZ;srcY;srcX\n40;250;800\n40;-300;880\n"},
        {"# z, y and x\n40 250 800\n40 -300 880\n"},
        {"1 40 250 800\n2 40 -300 880\n", "x=4,y=3,z=2"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_points("xyz", cases[i][0], cases[i][1], "800 250 40, 880 -300 40");
        assert_int_equal(file.warnings.count, 0);
    }
    assert_int_equal(parse("xyz", "800 40\n", NULL), HB_BAD_INPUT);
    assert_contains(complaint.text, "write x, y and z on each line");
    assert_int_equal(parse("xyz", STATIONS, NULL), HB_BAD_INPUT);
    assert_contains(complaint.text, "x=N,y=N,z=N");
    assert_int_equal(parse("xyz", "sx sy sz gx gy gz\n1 2 3 4 5 6\n", NULL), HB_BAD_INPUT);
    assert_contains(complaint.text, "which columns hold x, y and z?");
    assert_int_equal(parse("xyz", "A,1,2,3\nB,4,5,6\nTotal,5,7,9\n", NULL), HB_BAD_INPUT);
    assert_contains(complaint.text, "p:3: 'Total' looks like a summary");
    assert_points("xyz", "x z\n800 40 1\n", NULL, "800 40 1");
    assert_contains(join(file.warnings, ""), "names no y");
}

#define MODEL "--model v.txt --spacing 2000x1000 --axes zx --freq 4 --threads 1 "

static void put_model(void) {
    put_file("v.txt", "2000 2000\n2000 2000\n");
}

// The case's warnings, or else why it is refused.
static const char *remarks_on(const char *arguments) {
    solve_settings settings = {0};
    const command solve = {"solve", .leading_options = case_options};
    const list words = split(format(MODEL "%s", arguments), " ");
    assert_int_equal(command_parse(&solve, words, &settings, &(list){0}, &complaint), HB_OK);
    solve_case p;
    if (case_prepare(&settings, MPI_COMM_NULL, 1, &p, &complaint) != HB_OK)
        return complaint.text;
    return join(case_warnings(&p), "\n");
}

TEST(points_are_judged_against_the_model) {
    static const char *const cases[][3] = {
        {"0.8 0.04\n0.88 0.04\n", "--receivers p.txt", "as if they were in kilometres"},
        {"0.8 40\n1.9 40\n", "--receivers p.txt", "as if they were in kilometres"},
        {"", "--source 0.8,0.04", "give them in metres"},
        {"5.8 0.04\n", "--receivers p.txt --origin 5000,0", "If the receivers are in kilometres"},
        {"800 -40\n", "--receivers p.txt", "change its sign if it is an elevation"},
        {"x,z,amplitude\n800,40,2\n", "--receivers p.txt", "no account of 'amplitude'"},
        {"x,y,z\n800,250,40\n", "--receivers p.txt --sources s.txt", "y = 0 and the receivers"},
        {"", "--source-columns x=1,z=2", "give --sources FILE too"},
        {"", "--receiver-columns x=1,z=2", "give --receivers FILE too"},
        {"x(m) z(m)\n0.8 0.04\n", "--receivers p.txt", ""},
        {"800 0.5\n0 0\n", "--receivers p.txt", ""},
        {"0 0\n", "--receivers p.txt", ""},
        {"x,y,z\n800,0,40\n", "--receivers p.txt --sources s.txt", ""}};
    put_model();
    put_file("s.txt", "x,y,z\n1000,0,100\n");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        put_file("p.txt", cases[i][0]);
        if (*cases[i][2])
            assert_contains(remarks_on(cases[i][1]), cases[i][2]);
        else
            assert_string_equal(remarks_on(cases[i][1]), "");
    }
}

TEST(amplitudes_scale_traces_and_fields_and_names_stay_text) {
    enum { NODES = 41 * 21, NPY_HEADER = 128 };
    put_model();
    put_file("s.csv", "shot,x,z,amplitude\noff,800,40,0\nunit,800,40,1\ntwice,800,40,-2\n");
    put_file("r.csv", "name,x,z\n\"=SUM(1,2)\",1500,500\n");
    const result_row row = solved(2, MODEL "--sources s.csv --receivers r.csv --precond dmg "
                                           "--traces t.csv --output u.npy --reference-ppw 12");
    assert_true(row_has_value(&row, COL_FINGERPRINT));
    // The compact scheme is within 0.5% in a constant medium, where a zero field would be 100% off.
    assert_at_most(row_number(&row, COL_FIELD_ERROR), 0.02, "the error of the unit field");
    assert_contains(file_text("t.csv"),
                    "source,receiver,source_x,source_z,receiver_x,receiver_z,re,im,source_name,"
                    "receiver_name\n1,1,800,40,1500,500,0,0,off,\"'=SUM(1,2)\"\n");

    // The three solves are alike to the bit, and a factor of two adds no rounding.
    csv_file traces;
    assert_int_equal(csv_parse("t.csv", file_text("t.csv"), &traces, &complaint), HB_OK);
    const double unit = record_number(&traces.records[1], "im");
    assert_true(unit != 0 && record_number(&traces.records[2], "im") == -2 * unit);
    file_mapping npy = {0};
    assert_int_equal(mapping_open("u.npy", &npy, &complaint), HB_OK);
    assert_int_equal(npy.length, NPY_HEADER + sizeof(double complex[3][NODES]));
    const double complex *const u = (const double complex *)(npy.bytes + NPY_HEADER);
    for (int i = 0; i < NODES; i++)
        assert_true(u[i] == 0 && u[NODES + i] != 0 && u[2 * NODES + i] == -2 * u[NODES + i]);
}

TEST(a_sweep_takes_the_columns_and_shows_the_warnings) {
    put_model();
    put_file("STATIONS", "S1 AA 0.8 0.04 0 0\n");
    put_file("s.sweep", "model = v.txt\nspacing = 2000x1000\naxes = zx\nfreq = 4\n"
                        "receivers = STATIONS\nreceiver-columns = \"x=3,z=4\"\n");
    const process_result run = shell("helmbench run s.sweep --out s");
    assert_exit(run, 0);
    assert_contains(run.err, "as if they were in kilometres");
    assert_string_equal(row_text(file_rows("s/s.csv").rows, COL_RECEIVER_COLUMNS), "x=3,z=4");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(points_may_be_typed_loosely),
        cmocka_unit_test(names_are_kept_as_they_were_written),
        cmocka_unit_test(a_unit_in_the_heading_is_converted),
        cmocka_unit_test(what_is_left_out_or_assumed_brings_a_warning),
        cmocka_unit_test(an_option_says_which_column_holds_what),
        cmocka_unit_test(a_file_that_cannot_be_read_is_refused_for_its_cause),
        cmocka_unit_test(three_axes_are_read_by_the_same_rules),
        cmocka_unit_test(points_are_judged_against_the_model),
        cmocka_unit_test(amplitudes_scale_traces_and_fields_and_names_stay_text),
        cmocka_unit_test(a_sweep_takes_the_columns_and_shows_the_warnings),
    };
    return run_group("points", tests, enter_scratch_folder, leave_scratch_folder);
}
