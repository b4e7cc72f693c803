// Models as users bring them: each is read right, or refused for its true cause. Most are a ramp of
// 60x40 samples, from 1500 to 3568 m/s.
#include "tests/rows.h"

#include "bench/model/velocity_reader.h"
#include "bench/solve/options.h"
#include "bench/solve/prepare.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { NX = 60, NZ = 40, SAMPLES = NX * NZ };

typedef double field_of(int x, int z);

static double ramp(int x, int z) {
    return 1500 + 50 * z + 2 * x;
}

static hb_message complaint;
static velocity_file file;

static const model_hints SPACED = {.spacing = "10"};
static const model_hints SHAPED = {.spacing = "10", .shape = {.x = NX, .y = 1, .z = NZ}};

static hb_status load(const char *path, model_hints hints) {
    TRY(velocity_file_open(path, &hints, &file, &complaint));
    return velocity_file_survey(&file, &hints, MPI_COMM_NULL, &complaint);
}

static void assert_ramp(const char *path, model_hints hints) {
    if (load(path, hints) != HB_OK)
        fail_msg("%s", complaint.text);
    assert_true(file.raster.nx == NX && file.raster.nz == NZ);
    // In m/s. Single precision, or an IBM float, loses up to 5e-4 of these.
    for (int i = 0; i < SAMPLES; i++)
        assert_at_most(fabs(file.raster.to_m_s * raster_sample(&file.raster, i % NX, i / NX) -
                            ramp(i % NX, i / NX)),
                       1e-3, path);
}

static void assert_placed(double dx, double dz, double x0, double z0) {
    // In metres. Headers hold single precision, which loses up to 2e-6 of these.
    assert_at_most(fabs(file.raster.dx - dx) + fabs(file.raster.dz - dz), 1e-4, "spacing");
    assert_at_most(fabs(file.origin.x - x0) + fabs(file.origin.z - z0), 1e-4, "origin");
}

static void assert_rejects(const char *path, model_hints hints, const char *words) {
    assert_int_equal(load(path, hints), HB_BAD_INPUT);
    assert_contains(complaint.text, words);
}

static void put_integer(FILE *out, uint64_t value, int bytes, bool big_endian) {
    for (int i = 0; i < bytes; i++)
        fputc((int)(value >> 8 * (big_endian ? bytes - 1 - i : i) & 255), out);
}

static void put_real(FILE *out, double value, int bytes, bool big_endian) {
    const union {
        double value;
        uint64_t bits;
    } wide = {value};
    const union {
        float value;
        uint32_t bits;
    } narrow = {(float)value};
    put_integer(out, bytes == 8 ? wide.bits : narrow.bits, bytes, big_endian);
}

// In traces. `length` is the values between markers of so many bytes.
static void put_raw(const char *path, double scale, int bytes, int marker, int length,
                    bool big_endian) {
    FILE *const out = fopen(path, "wb");
    for (int i = 0; i < SAMPLES; i++) {
        if (i % length == 0)
            put_integer(out, (uint64_t)length * (uint64_t)bytes, marker, big_endian);
        put_real(out, scale * ramp(i / NZ, i % NZ), bytes, big_endian);
        if ((i + 1) % length == 0)
            put_integer(out, (uint64_t)length * (uint64_t)bytes, marker, big_endian);
    }
    fclose(out);
}

// In traces, each between markers of so many bytes.
static void put_raw_integers(field_of *value, int bytes, int marker, bool big_endian) {
    FILE *const out = fopen("a.bin", "wb");
    for (int x = 0; x < NX; x++) {
        put_integer(out, (uint64_t)bytes * NZ, marker, big_endian);
        for (int z = 0; z < NZ; z++)
            put_integer(out, (uint64_t)value(x, z), bytes, big_endian);
        put_integer(out, (uint64_t)bytes * NZ, marker, big_endian);
    }
    fclose(out);
}

static void put_npy(const char *path, const char *type, field_of *value) {
    FILE *const out = fopen(path, "wb");
    fwrite("\x93NUMPY\1\0\x76\0", 1, 10, out);
    fprintf(out, "%-117s\n",
            format("{'descr': '%s', 'fortran_order': False, 'shape': (%d, %d), }", type, NZ, NX));
    for (int i = 0; i < SAMPLES; i++) {
        if (type[1] == 'f')
            put_real(out, value(i % NX, i / NX), type[2] - '0', type[0] == '>');
        else
            put_integer(out, (uint64_t)(int64_t)value(i % NX, i / NX), type[2] - '0',
                        type[0] == '>');
    }
    fclose(out);
}

static void put_segy(const char *path, double scale, bool ibm, int code) {
    FILE *const out = fopen(path, "wb");
    for (int at = 0; at < 3600; at += 2)
        put_integer(out, at == 3220 ? NZ : at == 3224 ? (uint64_t)code : 0, 2, true);
    for (int i = 0; i < SAMPLES; i++) {
        for (int at = 0; i % NZ == 0 && at < 240; at++)
            fputc(0, out);
        const double value = scale * ramp(i / NZ, i % NZ);
        const int power = value < 16 ? 1 : 3; // of 16
        if (ibm)
            put_integer(out,
                        (uint64_t)(64 + power) << 24U |
                            (uint64_t)llround(ldexp(value, 24 - 4 * power)),
                        4, true);
        else
            put_real(out, value, 4, true);
    }
    fclose(out);
}

// `before` is a pattern for what stands before each row, with its depth.
static void put_grid(const char *heading, const char *before, const char *cell, const char *end) {
    buffer b;
    FILE *const out = buffer_open(&b);
    fputs(heading, out);
    for (int z = 0; z < NZ; z++) {
        fprintf(out, before, 100.0 + 100 * z);
        for (int x = 0; x < NX; x++)
            fprintf(out, format("%s%s", x ? "," : "", cell), ramp(x, z));
        fputs(end, out);
    }
    put_file("g.csv", buffer_close(&b));
}

// The pattern takes x, z and the velocity by their positions. The rows are shuffled.
static void put_table(const char *heading, const char *pattern, double length, double speed) {
    buffer b;
    FILE *const out = buffer_open(&b);
    fputs(heading, out);
    for (int row = 0; row < SAMPLES; row++) {
        const int i = row * 77 % SAMPLES;
        const int x = i % NX;
        const int z = i / NX;
        fprintf(out, pattern, (1000 + 50 * x) / length, (25 + 100 * z) / length,
                ramp(x, z) / speed);
    }
    put_file("t.txt", buffer_close(&b));
}

static double negated(int x, int z) {
    return -ramp(x, z);
}

TEST(a_format_is_known_by_its_content) {
    const int records[] = {SAMPLES, NZ};
    for (int form = 0; form < 24; form++) {
        put_raw("a.segy", form / 12 ? 1e-3 : 1, form % 2 ? 8 : 4, form / 2 % 3 * 4,
                records[form / 6 % 2], form % 5 == 0);
        assert_ramp("a.segy", SHAPED);
    }
    for (int km = 0; km < 2; km++) {
        put_raw("a.bin", km ? 1e-3 : 1, 4, 0, SAMPLES, false);
        assert_rejects("a.bin",
                       (model_hints){.spacing = "10", .shape = {.x = NX, .y = 1, .z = NZ / 2}},
                       "twice as many");
    }
    const char *const types[] = {"<i8", ">i4", "<i2", "<u2", ">u4"};
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        put_npy("a.dat", types[i], ramp);
        assert_ramp("a.dat", SPACED);
    }
    put_npy("a.npy", "<i2", negated);
    assert_rejects("a.npy", SPACED, "the velocity -1500");
    put_grid("", "", "%.5E", "\n");
    output_of("tr E D < g.csv > d.bin; for x in $(seq 60); do cut -d, -f$x g.csv; done > column; "
              "gzip -c g.csv > z.csv");
    assert_ramp("d.bin", SPACED);
    assert_ramp("column", SHAPED);
    output_of(
        "xargs -n 6 < column > wrapped; for i in $(seq 2400); do printf 33S@; done > printable");
    assert_ramp("wrapped", SHAPED);
    assert_int_equal(load("printable", SHAPED), HB_OK);
    // Single precision loses 5e-5 m/s of it.
    assert_at_most(fabs(file.survey.mean - 3300), 1e-3, "3.3 km/s");
    assert_rejects("column", SPACED, "column of 2400 values");
    assert_rejects("z.csv", SPACED, "gunzip");
    put_file("a.segy", "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n");
    assert_rejects("a.segy", SPACED, "git lfs pull");
}

TEST(segy_is_found_under_any_name_and_a_wrong_code_is_named) {
#ifndef HB_WITH_SEGYIO
    skip();
#endif
    put_segy("a.vp", 1, false, 5);
    assert_ramp("a.vp", SPACED);
    for (int form = 0; form < 4; form++) {
        const bool ibm = form % 2;
        put_segy("a.vp", form / 2 ? 1e-3 : 1, ibm, ibm ? 5 : 1);
        assert_rejects("a.vp", SPACED, format("in bytes 3225-3226, to %d", ibm ? 1 : 5));
        put_segy("a.vp", form / 2 ? 1e-3 : 1, ibm, ibm ? 1 : 5);
        assert_ramp("a.vp", SPACED);
    }
}

static void put_rsf(double scale, const char *keys) {
    put_raw("a@", scale, 4, 0, SAMPLES, false);
    put_file("a.H", format("n1=40 n2=60 %s in=\"a@\"\n", keys));
}

TEST(a_header_is_believed) {
    put_rsf(1 / 0.3048, "d1=25 d2=50 o1=100 unit1=ft unit2=Feet unit=\"ft/s\"");
    assert_ramp("a.H", (model_hints){0});
    assert_placed(15.24, 7.62, 0, 30.48);
    put_rsf(1e-3, "d1=10 d2=0.01 o2=-0.3 unit1=meters unit2=Kilometres unit=\"km per sec\"");
    assert_ramp("a.H", (model_hints){0});
    assert_placed(10, 10, -300, 0);
    assert_ramp("a.H", (model_hints){.origin = {&(hb_point_3d){5, 0, 6}, 1}});
    assert_placed(10, 10, 5, 6);
    assert_ramp("a.H", (model_hints){.spacing = "20"});
    assert_placed(20, 20, -300, 0);
    const char *const faults[][2] = {{"d1=4 d2=10 unit1=ms", "is a time"},
                                     {"d1=10 d2=-10", "runs backwards"},
                                     {"d1=10 d2=10 unit='kg/m^3'", "no velocity's"}};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        put_rsf(1, faults[i][0]);
        assert_rejects("a.H", (model_hints){0}, faults[i][1]);
    }
    put_rsf(1, "d1=10 d2=10 unit=km/s");
    assert_rejects("a.H", (model_hints){0}, "does not suit the unit");
    assert_ramp("a.H", (model_hints){.units = "m/s"});
    put_rsf(1e-3, "d1=10 d2=10 unit=\"s^2/km^2\"");
    assert_rejects("a.H", (model_hints){0}, "holds slownesses");
}

TEST(sources_receivers_and_pictures_have_the_model_s_coordinates) {
    const char *const solve = "helmbench solve --model a.H --freq 5 --threads 1 --receivers r.txt";
    put_rsf(1, "d1=10 d2=10");
    put_file("r.txt", "200 390\n");
    output_of(format("%s --source 100,0 --traces unmoved.npy", solve));
    put_rsf(1, "d1=10 d2=10 o1=-50 o2=512300.5");
    put_file("r.txt", "Depth,Place\n340,512500.5\n");
    assert_contains(
        output_of(
            format("%s --source 512400.5,-50 --traces moved.npy --plot u.svg --reference-ppw 12 && "
                   "cmp unmoved.npy moved.npy",
                   solve)),
        "read with depth along axis 1; velocities in m/s, by their size; top left sample at "
        "512300.5,-50, by the file");
    assert_contains(file_text("u.svg"), ">512600<");
    output_of(format("%s --traces t.csv", solve));
    assert_contains(file_text("t.csv"), "1,1,512595.5,-50,512500.5,340,");
    assert_refused(format("%s --source 100,0", solve), "keep X from 512300.5 to 512890.5");
    put_file("o.sweep", "model = a.H\nfreq = 5\norigin = 7,8\n");
    assert_contains(output_of("helmbench run o.sweep --out o"), "top left sample at 7,8");
    assert_string_equal(row_text(file_rows("o/o.csv").rows, COL_SOURCE), "302,8");
}

TEST(a_table_of_points_gives_its_own_grid) {
    static const struct {
        const char *heading, *pattern;
        double length, speed;
    } forms[] = {
        {"x z vp\n", "%g %g %g\n", 1, 1},
        {"", "%g,%g,%g\n", 1, 1},
        {"", "%3$g %1$g %2$g\n", 1, 1000},
        {"# Depth [km];Vp (km/s);X (km)\n", "%2$.4f;%3$.4f;%1$.4f\n", 1000, 1000},
        {"X(ft),TVD(ft),vp_int(ft/s)\n# made by tomo\n", "%.9g,%.9g,%.9g\n", 0.3048, 0.3048},
        {"Depth,Place,Vp\nkm,km,km/s\n", "%2$g,%1$g,%3$g\n", 1000, 1000},
        {"x,z,v_s,vp/vs,V p\n", "%g,%g,900,1.7,%g\n", 1, 1},
        {"x,y,z\n", "%g,%g,%g\n", 1, 1},
        {"x y z vs vp_ft_s\n", "%g 0 %g 900 %.9g\n", 1, 0.3048}};
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        put_table(forms[i].heading, forms[i].pattern, forms[i].length, forms[i].speed);
        assert_ramp("t.txt", (model_hints){0});
        assert_placed(50, 100, 1000, 25);
    }
    put_table("", "%2$g %1$g %3$g\n", 1, 1);
    assert_rejects("t.txt", (model_hints){0}, "--axes zx if depth comes first");
    assert_ramp("t.txt", (model_hints){.axes = "zx"});
    put_table("", "%g %g %g 900\n", 1, 1);
    assert_rejects("t.txt", SPACED, "name each in a heading");
    const char *const faults[][3] = {
        {"x,z,rho\n", "%g,%g,%g\n", "in place of a velocity"},
        {"cdp,twt(ms),vrms\n", "%g,%g,%g\n", "convert the model to depth"},
        {"x(ft) z(ft) vp\n", "%g %g %g\n", "give --units with ft/s"},
        {"", "%g -%g %g\n", "change its sign"},
        {"", "%2$g %3$g # at %1$g\n", "looks like a table"}};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        put_table(faults[i][0], faults[i][1], 1, 1);
        assert_rejects("t.txt", SPACED, faults[i][2]);
    }
    put_table("", "%g %g %g\n", 1000, 1);
    assert_rejects("t.txt", (model_hints){0}, "--spacing");
    put_table("", "%g %g %g\n", 1, 1);
    output_of("sed 9d t.txt > gap.txt; sed 9p t.txt > twice.txt; sed 's/^1050 /1070 /' t.txt > "
              "uneven.txt");
    assert_rejects("gap.txt", SPACED, "2399 points of a 60x40 grid");
    assert_rejects("twice.txt", SPACED, "twice.txt:10: this is the point of line 9 again");
    assert_rejects("uneven.txt", SPACED, "not evenly spaced");
}

TEST(coordinates_and_empty_columns_do_not_pass_in_silence) {
    list names = {0};
    list places = {0};
    for (int x = 0; x < NX; x++) {
        list_add(&names, format("x%d", x));
        list_add(&places, format("%d", 25 + 25 * x));
    }
    put_grid(format("depth,%s\n", join(names, ",")), "%g,", "%g", "\n");
    assert_rejects("g.csv", SPACED, "'depth', holds coordinates");
    put_grid("", "%g,", "%g", "\n");
    assert_rejects("g.csv", SPACED, "first column of 'g.csv' runs to 4000 like coordinates");
    put_grid(format("%s\n", join(places, ",")), "", "%g", "\n");
    assert_rejects("g.csv", SPACED, "first row of 'g.csv' runs to 1500 like coordinates");
    put_grid(format("%s,last\n", join(names, ",")), "", "%g", ",\n");
    assert_rejects("g.csv", SPACED, "'last', is empty");
    put_grid("", "", "%g", ",\n");
    assert_ramp("g.csv", SPACED);
    assert_contains(join(file.warnings, ""), "end in an empty cell");
}

static double squared_slowness(int x, int z) {
    return 1e6 / pow(ramp(x, z), 2);
}

static double slowness(int x, int z) {
    return 1e3 / ramp(x, z);
}

static double quality(int x, int z) {
    return 14 * pow(ramp(x, z) / 1000, 2.2);
}

static double bottom_first(int x, int z) {
    return ramp(x, NZ - 1 - z);
}

TEST(the_implausible_brings_a_warning) {
    field_of *const others[] = {squared_slowness, slowness, quality};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        put_npy("a.npy", "<f4", others[i]);
        assert_rejects("a.npy", SPACED, "too slow for water or rock");
        assert_int_equal(load("a.npy", (model_hints){.spacing = "10", .units = "m/s"}), HB_OK);
    }
    put_npy("a.npy", "<f4", bottom_first);
    const char *const warnings = shell("helmbench solve --model a.npy --spacing 10 --freq 1").err;
    assert_contains(warnings, "looks upside down");
    assert_contains(warnings, "under a wavelength");
    put_npy("a.npy", "<f4", ramp);
    assert_string_equal(
        shell("helmbench solve --model a.npy --spacing 10 --freq 5 --threads 1").err, "");
}

static hb_status case_for(list arguments, int ranks, solve_case *p) {
    solve_settings settings = {0};
    const command solve = {"solve", .leading_options = case_options};
    TRY(command_parse(&solve, arguments, &settings, &(list){0}, &complaint));
    TRY(case_prepare(&settings, MPI_COMM_NULL, ranks, p, &complaint));
    case_close_file(p);
    return HB_OK;
}

static double level; // of the two fields below

static double constant(int x, int z) {
    (void)x;
    (void)z;
    return level;
}

static double rising(int x, int z) {
    return level * ramp(x, z) / ramp(0, 0);
}

TEST(raw_integers_are_named_with_their_size_and_byte_order) {
    const model_hints hints[] = {
        SHAPED,
        SPACED,
        {.spacing = "10", .shape = {.x = NX, .y = 1, .z = NZ / 2}},
        {.spacing = "10", .shape = {.x = NX, .y = 1, .z = NZ}, .units = "m/s"}};
    for (int bytes = 2; bytes <= 8; bytes *= 2)
        for (int form = 0; form < 4; form++) {
            const bool big = form % 2;
            put_raw_integers(ramp, bytes, form < 2 ? 0 : bytes < 8 ? 4 : 8, big);
            for (size_t i = 0; i < sizeof hints / sizeof *hints; i++)
                assert_rejects(
                    "a.bin", hints[i],
                    format("%d-bit %s-endian integers", 8 * bytes, big ? "big" : "little"));
        }
    put_raw_integers(ramp, 2, 0, true);
    assert_rejects("a.bin", SHAPED, "numpy.fromfile(OLD, '>i2')");
    // As 16-bit integers, the first is also a float of 2.1, and the second printable text.
    for (int velocity = 1600; velocity <= 2600; velocity += 1000) {
        level = velocity;
        put_raw_integers(constant, 2, 0, false);
        assert_rejects("a.bin", SHAPED, "16-bit little-endian integers");
    }
    // Both halves of this float are velocities as 16-bit integers.
    FILE *const out = fopen("a.bin", "wb");
    for (int i = 0; i < SAMPLES; i++)
        put_real(out, 1498, 4, false);
    fclose(out);
    assert_int_equal(load("a.bin", SHAPED), HB_OK);
#ifdef HB_WITH_SEGYIO
    put_segy("a.segy", 1, false, 2);
    assert_rejects("a.segy", SPACED, "format 2, which is integers");
#endif
}

// What is decided for a model whose least velocity is this number, in the given unit.
static const char *decisions(double least, const char *type, const char *options) {
    level = least;
    put_npy("a.npy", type, rising);
    solve_case p = {0};
    if (case_for(split(format("--model a.npy --spacing 60 %s", options), " "), 1, &p) != HB_OK)
        return format("refused: %s", complaint.text);
    return format("%dx%d %s %s", (int)p.problem.nx, (int)p.problem.nz, p.resolved.scheme,
                  join(case_warnings(&p), " "));
}

TEST(a_rounding_error_in_the_least_velocity_changes_nothing) {
    // The model is 3540 m wide, and each case meets a limit exactly: a whole number of cells, the
    // compact scheme's 3 points per wavelength, and the 5 at which it is accurate.
    static const struct {
        double least;
        const char *options, *decided;
    } cases[] = {{1770, "--freq 3", "61x41 compact "},
                 {3540.0 / 1.8, "--freq 2", "37x25 compact "},
                 {1800, "--freq 10 --grid 60x40", "60x40 compact at 3.0 points"},
                 {1800, "--freq 10 --grid 60x40 --scheme compact", "60x40 compact at 3.0 points"},
                 {1500, "--freq 5 --grid 60x40", "60x40 compact "}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const double least = cases[i].least;
        const char *const options = cases[i].options;
        const char *const exact = decisions(least, "<f8", options);
        assert_contains(exact, cases[i].decided);
        assert_string_equal(decisions(least * (1 - 1e-7), "<f8", options), exact);
        assert_string_equal(decisions(least / 1000, "<f4", options), exact);
        assert_string_equal(decisions(least / 0.3048, "<f4", format("%s --units ft/s", options)),
                            exact);
    }
    assert_string_equal(decisions(1769.9, "<f8", "--freq 3"), "65x45 compact ");
}

TEST(a_grid_that_is_advised_is_accepted) {
    static const char *const media[] = {
        "--model a.npy --spacing 10 --freq 5", "--model a.npy --spacing 7x31 --freq 40",
        "--problem wedge --freq 10", "--problem mp2b --k 20", "--problem marmousi --freq 2"};
    static const char *const methods[] = {"", "--precond apd", "--precond cslp",
                                          "--scheme compact"};
    put_npy("a.npy", "<f4", ramp);
    uint64_t seed = 18;
    int advised = 0;
    for (int round = 0; round < 400; round++) {
        const int64_t nx = draw(&seed, 1, 700);
        const int64_t nz = round % 3 ? draw(&seed, 1, 700) : (nx - 1) * 39 / 59 + 1;
        const int ranks = (int)draw(&seed, 1, 4);
        const char *const common = format("%s %s", media[round % 5], methods[draw(&seed, 0, 3)]);
        solve_case p = {0};
        if (case_for(split(format("%s --grid %dx%d", common, (int)nx, (int)nz), " "), ranks, &p) ==
                HB_OK ||
            strstr(complaint.text, "ranks are too many"))
            continue;
        const char *const finer = strstr(complaint.text, "--ppw 6 in place of --grid");
        const char *const advice =
            finer ? "--ppw 6" : format("--grid %s", strrchr(complaint.text, ' '));
        if (case_for(split(format("%s %s", common, advice), " "), ranks, &p) != HB_OK)
            fail_msg("%s --grid %dx%d, then %s: %s", common, (int)nx, (int)nz, advice,
                     complaint.text);
        assert_at_most(p.model.depth, p.problem.spacing * ((double)p.problem.nz - 0.5),
                       "it covers the model");
        advised++;
    }
    assert_true(advised > 300);
    assert_refused("helmbench solve --model a.npy --spacing 10 --freq 5 --grid 60x40 --precond apd",
                   "is 61x41");
    assert_true(passed_check(
        printed_rows(
            "helmbench solve --model a.npy --spacing 10 --freq 5 --grid 61x41 --precond apd")
            .rows));
}

// Any one slip in an option's name brings a suggestion, unless it leaves no letter.
TEST(a_name_is_suggested_only_when_it_is_near) {
    const option *const options = case_options();
    uint64_t seed = 4;
    for (const option *o = options; o->name; o++) {
        char *const slipped = format("%s", o->name);
        slipped[draw(&seed, 0, (int64_t)strlen(slipped) - 1)] = 'j';
        const list words = split(suggestion(NAMES(options), "", slipped), "'");
        assert_true(strlen(slipped) == 1 ? words.count == 1
                                         : find_named(NAMES(options), words.items[1]) != NULL);
    }
    const char *const strangers[] = {"json", "verbose", "x", "velocity"};
    for (size_t i = 0; i < sizeof strangers / sizeof *strangers; i++)
        assert_string_equal(suggestion(NAMES(options), "--", strangers[i]), ".");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_format_is_known_by_its_content),
        cmocka_unit_test(segy_is_found_under_any_name_and_a_wrong_code_is_named),
        cmocka_unit_test(a_header_is_believed),
        cmocka_unit_test(sources_receivers_and_pictures_have_the_model_s_coordinates),
        cmocka_unit_test(a_table_of_points_gives_its_own_grid),
        cmocka_unit_test(coordinates_and_empty_columns_do_not_pass_in_silence),
        cmocka_unit_test(the_implausible_brings_a_warning),
        cmocka_unit_test(raw_integers_are_named_with_their_size_and_byte_order),
        cmocka_unit_test(a_rounding_error_in_the_least_velocity_changes_nothing),
        cmocka_unit_test(a_grid_that_is_advised_is_accepted),
        cmocka_unit_test(a_name_is_suggested_only_when_it_is_near),
    };
    return run_group("misreads", tests, enter_scratch_folder, leave_scratch_folder);
}
