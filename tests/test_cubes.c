// Users' 3D models: every format on a small cube written here, read right or refused for its cause.
#include "tests/assembled.h"
#include "tests/rows.h"

#include "bench/model/velocity_reader.h"
#include "bench/solve/options.h"
#include "bench/solve/prepare.h"

#include <math.h>
#include <string.h>
#ifdef HB_WITH_HDF5
#include <hdf5.h>
#endif

enum { NX = 7, NY = 6, NZ = 5, SAMPLES = NX * NY * NZ, ORDERS = 6 };

static const hb_box CUBE = {.end = {.x = NX, .y = NY, .z = NZ}};
static const char *const *const orders = axis_orders + 2;
static const model_hints SPACED = {.spacing = "10,20,5"};

static hb_message complaint;
static velocity_file file;

static double velocity(hb_index at) {
    return (double)(1500 + 250 * at.z + 8 * at.x + 13 * at.y);
}

static int64_t size_at(const char *order, int place) {
    return CUBE.end.at[axis_named(order[place])];
}

// The i-th sample of a file with this order.
static double sample_in(const char *order, int64_t i) {
    hb_index at = {0};
    for (int place = HB_AXES - 1; place >= 0; i /= size_at(order, place--))
        at.at[axis_named(order[place])] = i % size_at(order, place);
    return velocity(at);
}

// In records of so many values, or for 0 without any.
static void put_floats(FILE *out, const char *order, int64_t length) {
    const int32_t marker = (int32_t)(4 * length);
    for (int64_t i = 0; i < SAMPLES; i++) {
        fwrite(&marker, 4, length && i % length == 0, out);
        fwrite(&(float){(float)sample_in(order, i)}, 4, 1, out);
        fwrite(&marker, 4, length && (i + 1) % length == 0, out);
    }
    fclose(out);
}

static FILE *begin_npy(const char *shape, bool fortran) {
    FILE *const out = fopen("a.npy", "wb");
    fwrite("\x93NUMPY\1\0\x76\0", 1, 10, out);
    fprintf(out, "%-117s\n",
            format("{'descr': '<f4', 'fortran_order': %s, 'shape': (%s), }",
                   fortran ? "True" : "False", shape));
    return out;
}

static void put_npy(const char *order, bool fortran) {
    const char *const shape = format("%d, %d, %d", (int)size_at(order, 0), (int)size_at(order, 1),
                                     (int)size_at(order, 2));
    put_floats(begin_npy(shape, fortran),
               fortran ? format("%c%c%c", order[2], order[1], order[0]) : order, 0);
}

static hb_status load(const char *path, model_hints hints) {
    raster_close(&file.raster);
    TRY(velocity_file_open(path, &hints, &file, &complaint));
    return velocity_file_survey(&file, &hints, MPI_COMM_NULL, &complaint);
}

static void assert_cube(const char *path, model_hints hints) {
    if (load(path, hints) != HB_OK)
        fail_msg("%s", complaint.text);
    const velocity_raster *const r = &file.raster;
    assert_string_equal(format("%s %g %g %g", size_text(r->size), r->dx, r->dy, r->dz),
                        "7x6x5 10 20 5");
    for (hb_index at = CUBE.begin; hb_box_holds(CUBE, at); at = hb_box_next(CUBE, at)) {
        double value = 0;
        assert_int_equal(raster_read(r, hb_box_of_node(at), &value, &complaint), HB_OK);
        // In m/s. A squared slowness in single precision loses 1e-4 of these.
        assert_at_most(fabs(value - velocity(at)), 1e-3, path);
    }
    assert_at_most(fabs(file.survey.mean - 2056.5), 1e-3, "the mean");
}

static void assert_rejects(const char *path, model_hints hints, const char *words) {
    assert_int_equal(load(path, hints), HB_BAD_INPUT);
    assert_contains(complaint.text, words);
}

static model_hints told(const char *axes, bool shape) {
    const hb_index size = shape ? CUBE.end : (hb_index){.x = 0};
    return (model_hints){.spacing = SPACED.spacing, .axes = axes, .shape = size};
}

TEST(arrays_are_read_in_every_order_and_a_doubtful_one_is_asked_about) {
    for (int i = 0; i < 2 * ORDERS; i++) {
        const char *const order = orders[i / 2];
        put_npy(order, i % 2);
        assert_cube("a.npy", told(order, false));
        if (*order == 'z')
            assert_cube("a.npy", told(NULL, true));
        else
            assert_rejects("a.npy", SPACED, format("--axes %s", order));
    }
    put_npy("zyx", false);
    assert_cube("a.npy", SPACED);
    assert_contains(velocity_file_summary(&file),
                    "order zyx, by custom (--axes zxy swaps x and y)");
    assert_cube("a.npy", (model_hints){"10x20x5"});
    assert_int_equal(load("a.npy", (model_hints){"10,5"}), HB_OK);
    assert_true(file.raster.dx == 10 && file.raster.dy == 10 && file.raster.dz == 5);
    assert_rejects("a.npy", (model_hints){0}, "--spacing DX,DY,DZ");
    assert_rejects("a.npy", told("zx", false), "three letters");
    assert_rejects("a.npy", (model_hints){"10", .origin = {&(hb_point_3d){0}, 1}}, "X,Y,Z");
    assert_rejects("a.npy", (model_hints){"10", .dataset = "vp"}, "is none");
    output_of("printf '\\0\\0\\0\\0' | dd of=a.npy bs=4 seek=97 conv=notrunc 2>&1");
    assert_rejects("a.npy", SPACED,
                   "0 at x index 2, y index 3, z index 1 (x = 20 m, y = 60 m, z = 5 m)");
    output_of("truncate -s 800 a.npy");
    assert_rejects("a.npy", SPACED, "has 800 bytes, but 7x6x5 samples need 968");
}

TEST(raw_floats_records_and_text_are_never_read_in_a_wrong_order) {
    for (int i = 0; i < 4 * ORDERS; i++) {
        const char *const order = orders[i / 4];
        const int64_t records[] = {0, SAMPLES, size_at(order, 2),
                                   size_at(order, 2) * size_at(order, 1)};
        put_floats(fopen("a.bin", "wb"), order, records[i % 4]);
        assert_cube("a.bin", told(order, true));
        if (equal(order, "yxz"))
            assert_cube("a.bin", told(NULL, true));
        else
            assert_rejects("a.bin", told(NULL, true), "is unclear");
    }
    put_floats(fopen("a.bin", "wb"), "zyx", NX);
    assert_rejects("a.bin", told("yxz", true), "they would suit --axes zyx");
    put_floats(fopen("a.bin", "wb"), "yxz", 0);
    output_of("od -An -v -f -w20 a.bin > b.txt; truncate -s -4 a.bin");
    assert_cube("b.txt", told(NULL, true));
    assert_rejects("a.bin", told(NULL, true), "has 836 bytes, but 7x6x5 samples need 840");
}

// The file has holes, so it takes no room.
TEST(samples_are_found_beyond_two_to_the_32) {
    fclose(begin_npy("1100, 2000, 2000", false));
    output_of("truncate -s 17600000124 a.npy; printf '\\0\\200\\273\\104' >> a.npy");
    assert_int_equal(velocity_file_open("a.npy", &SPACED, &file, &complaint), HB_OK);
    double value = 0;
    const hb_box last = hb_box_of_node((hb_index){.x = 1999, .y = 1999, .z = 1099});
    assert_int_equal(raster_read(&file.raster, last, &value, &complaint), HB_OK);
    assert_true(value == 1500);
    output_of("rm a.npy");
}

TEST(rsf_headers_give_three_axes) {
    put_floats(fopen("a@", "wb"), "yxz", 0);
    put_file("a.rsf", "n1=5 n2=7 n3=6 d1=5 d2=10 d3=0.02 unit3=km o1=1 o2=2 o3=0.3 in=a@");
    assert_cube("a.rsf", (model_hints){0});
    assert_contains(velocity_file_summary(&file), "top left sample at 2,300,1, by the file");
    put_floats(fopen("a@", "wb"), "xyz", 0);
    put_file("a.rsf", "n1=5 n2=6 n3=7 d1=5 d2=20 d3=10 label2=\"Y (m)\" in=a@");
    assert_cube("a.rsf", (model_hints){0});
    put_floats(fopen("a@", "wb"), "zyx", 0);
    const char *const header = "n1=7 n2=6 n3=5 d1=10 d2=20 d3=5 in=a@";
    put_file("a.rsf", format("%s label3=Depth", header));
    assert_cube("a.rsf", (model_hints){0});
    put_file("a.rsf", header);
    assert_cube("a.rsf", (model_hints){.axes = "zyx"});
    const char *const faults[][2] = {{"", "--axes zyx"},
                                     {"n4=2", "more than three axes"},
                                     {"d3=-5", "axis 3 of 'a.rsf' runs backwards"},
                                     {"n3=6", "has 840 bytes"},
                                     {"n3=five", "6x0x7 samples"},
                                     {"label1=z label3=depth", "name z twice"}};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        put_file("a.rsf", format("%s %s", header, faults[i][0]));
        assert_rejects("a.rsf", (model_hints){0}, faults[i][1]);
    }
}

typedef struct {
    int x, y, inline_number, crossline_number;
} trace;

enum { TRACES = NX * NY };

static void set_big_endian(unsigned char *at, uint32_t value, int bytes) {
    for (int i = 0; i < bytes; i++)
        at[i] = (unsigned char)(value >> 8 * (bytes - 1 - i));
}

// The two numbers go to these bytes of each header.
static void put_segy(const trace *traces, int count, int inline_at, int crossline_at) {
    FILE *const out = fopen("a.sgy", "wb");
    unsigned char headers[3600] = {0};
    set_big_endian(headers + 3220, NZ, 2);
    set_big_endian(headers + 3224, 1, 2);
    fwrite(headers, 1, sizeof headers, out);
    for (const trace *t = traces; t < traces + count; t++) {
        unsigned char bytes[240 + 4 * NZ] = {0};
        set_big_endian(bytes + inline_at - 1, (uint32_t)t->inline_number, 4);
        set_big_endian(bytes + crossline_at - 1, (uint32_t)t->crossline_number, 4);
        for (int64_t z = 0; z < NZ; z++) // an IBM float is its fraction / 2^24 * 16^3
            set_big_endian(
                bytes + 240 + 4 * z,
                0x43000000U | (uint32_t)(4096 * velocity((hb_index){.x = t->x, .y = t->y, .z = z})),
                4);
        fwrite(bytes, 1, sizeof bytes, out);
    }
    fclose(out);
}

// The bits choose a sorting by crossline, and falling numbers along x and along y.
static trace *sorted_traces(unsigned bits) {
    trace *const traces = allocate(TRACES, sizeof *traces);
    for (int i = 0; i < TRACES; i++) {
        const int x = bits & 1U ? i / NY : i % NX;
        const int y = bits & 1U ? i % NY : i / NX;
        trace *const t = &traces[i];
        *t = (trace){bits & 2U ? NX - 1 - x : x, bits & 4U ? NY - 1 - y : y};
        t->inline_number = 100 + 2 * t->y;
        t->crossline_number = -10 + 5 * t->x;
    }
    return traces;
}

TEST(segy_is_a_cube_by_its_inlines_and_crosslines) {
#ifndef HB_WITH_SEGYIO
    skip();
#endif
    for (unsigned bits = 0; bits < 8; bits++) {
        put_segy(sorted_traces(bits), TRACES, 189, 193);
        assert_cube("a.sgy", SPACED);
        assert_contains(file.orientation, "inlines 100 to 110 along y");
        assert_contains(file.orientation, "crosslines -10 to 20 along x");
    }
    trace *t = sorted_traces(0);
    put_segy(t, TRACES - 2, 189, 193);
    assert_rejects(
        "a.sgy", SPACED,
        "40 traces for 6 inlines and 7 crosslines, and none at inline 110, crossline 15");
    put_segy(t + 1, TRACES - 1, 189, 193);
    assert_rejects("a.sgy", SPACED, "none at inline 100, crossline -10");
    t[17] = t[16];
    put_segy(t, TRACES, 189, 193);
    assert_rejects("a.sgy", SPACED, "two traces at inline 104, crossline 0");
    const process_result shared =
        shell("mpirun -np 3 helmbench solve --model a.sgy --spacing 10 --freq 5");
    assert_exit(shared, 2);
    assert_contains(shared.err, "two traces");
    t[16] = sorted_traces(0)[17];
    put_segy(t, TRACES, 189, 193);
    assert_rejects("a.sgy", SPACED, "out of order");
    t = sorted_traces(0);
    for (int i = TRACES - NX; i < TRACES; i++)
        t[i].inline_number++;
    put_segy(t, TRACES, 189, 193);
    assert_rejects("a.sgy", SPACED, "inlines that are not evenly spaced, as 106, 108 and 111");
}

TEST(a_line_stays_a_line_and_a_cube_does_not_pass_for_one) {
#ifndef HB_WITH_SEGYIO
    skip();
#endif
    const model_hints plain = {"10"};
    trace *const t = sorted_traces(0);
    put_segy(t, NX, 189, 193);
    assert_int_equal(load("a.sgy", plain), HB_OK);
    assert_string_equal(size_text(file.raster.size), "7x5");
    put_segy(t, TRACES, 9, 21);
    assert_rejects("a.sgy", plain, "give --shape 7x6x5 --axes yxz");
    assert_cube("a.sgy", told("yxz", true));
    put_segy(t, TRACES, 233, 237);
    assert_int_equal(load("a.sgy", (model_hints){"10", .shape = hb_size_2d(TRACES, NZ)}), HB_OK);
    assert_int_equal(file.warnings.count, 0);
    for (int i = 0; i < TRACES; i++)
        t[i].y /= 3;
    put_segy(t, TRACES, 233, 237);
    assert_int_equal(load("a.sgy", plain), HB_OK);
    assert_contains(join(file.warnings, ""), "nearly repeats after every 7 traces");
    for (int i = 0; i < TRACES; i++) // a line that crosses a survey at a slant
        t[i] = (trace){i, 0, 100 + i / 3, 500 - i};
    put_segy(t, TRACES, 189, 193);
    assert_int_equal(load("a.sgy", plain), HB_OK);
    assert_true(file.raster.nx == TRACES && file.raster.ny == 1 && file.warnings.count == 0);
}

#ifdef HB_WITH_HDF5
static void put_dataset(hid_t to, const char *name, hid_t type, int rank, const hsize_t *sizes,
                        const double *values, bool compressed) {
    const hid_t space = H5Screate_simple(rank, sizes, NULL);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    if (compressed) {
        H5Pset_chunk(creation, rank, (hsize_t[]){2, 4, 3});
        H5Pset_deflate(creation, 1);
    }
    const hid_t dataset = H5Dcreate2(to, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    assert_true(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    H5Dclose(dataset);
    H5Pclose(creation);
    H5Sclose(space);
}

// Holds `factor` times the velocity to that power.
static void put_cube(hid_t to, const char *name, const char *order, hid_t type, bool compressed,
                     double factor, double power) {
    double values[SAMPLES];
    hsize_t sizes[HB_AXES];
    for (int i = 0; i < SAMPLES; i++)
        values[i] = factor * pow(sample_in(order, i), power);
    for (int i = 0; i < HB_AXES; i++)
        sizes[i] = (hsize_t)size_at(order, i);
    put_dataset(to, name, type, HB_AXES, sizes, values, compressed);
}

static hid_t begin_hdf5(void) {
    raster_close(&file.raster);
    return H5Fcreate("a.h5", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
}

TEST(hdf5_is_read_in_place_and_in_chunks) {
    const hid_t types[] = {H5T_IEEE_F32LE, H5T_IEEE_F64BE, H5T_STD_I16LE};
    for (int i = 0; i < 2 * ORDERS; i++) {
        const hid_t out = begin_hdf5();
        put_cube(out, "vp", orders[i / 2], types[i % 3], i % 2, 1, 1);
        H5Fclose(out);
        assert_cube("a.h5", told(orders[i / 2], false));
        assert_true((file.raster.packed == NULL) == (i % 2 == 0 && i % 3 != 2));
    }
    const hid_t out = begin_hdf5();
    double section[NZ * NX];
    for (int i = 0; i < NZ * NX; i++)
        section[i] = velocity(hb_xz(i % NX, i / NX));
    H5Gclose(H5Gcreate2(out, "g", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    put_dataset(out, "g/line", H5T_IEEE_F32LE, 2, (hsize_t[]){NZ, NX}, section, true);
    put_cube(out, "s", "zyx", H5T_IEEE_F32LE, true, 1e3, -1);
    H5Fclose(out);
    assert_rejects("a.h5", SPACED, "give --dataset with one of g/line, s");
    assert_rejects("a.h5", (model_hints){"10", .dataset = "vs"}, "no 2D or 3D dataset 'vs'");
    assert_rejects("a.h5", (model_hints){"10", .dataset = "s"}, "s/km");
    assert_cube("a.h5", (model_hints){SPACED.spacing, .units = "s/km", .dataset = "s"});
    assert_int_equal(load("a.h5", (model_hints){"10", .dataset = "/g/line"}), HB_OK);
    assert_true(file.raster.ny == 1 && raster_sample(&file.raster, 6, 3) == velocity(hb_xz(6, 3)));
    output_of("truncate -s -9 a.h5");
    assert_rejects("a.h5", SPACED, "(truncated file");
}

// As Julia writes an array m[x, y, z], which is how Overthrust is published.
static void put_judi_model(double factor, double power) {
    const hid_t out = begin_hdf5();
    put_cube(out, "m", "zyx", H5T_IEEE_F32LE, false, factor, power);
    put_dataset(out, "n", H5T_STD_I64LE, 1, (hsize_t[]){3}, (double[]){NX, NY, NZ}, false);
    put_dataset(out, "d", H5T_IEEE_F64LE, 1, (hsize_t[]){3}, (double[]){10, 20, 5}, false);
    put_dataset(out, "o", H5T_IEEE_F64LE, 1, (hsize_t[]){3}, (double[]){100, 200, 0}, false);
    H5Fclose(out);
}

TEST(a_file_like_overthrust_s_needs_no_option) {
    put_judi_model(1e6, -2);
    assert_cube("a.h5", (model_hints){0});
    assert_contains(
        velocity_file_summary(&file),
        "squared slowness in s2/km2, by the custom of such files; top left sample at 100,200,0");
    put_judi_model(1e-3, 1);
    assert_rejects("a.h5", (model_hints){0}, "unlike those of water or rock");
    assert_cube("a.h5", (model_hints){.units = "km/s"});
}
#endif

TEST(units_of_slowness_are_known_however_they_are_spelled) {
    static const struct {
        const char *text;
        sample_unit unit;
    } cases[] = {{"s/km", {OF_SLOWNESS, 1e3}},
                 {"us/ft", {OF_SLOWNESS, 304800}},
                 {"s2/m2", {OF_SQUARED_SLOWNESS, 1}},
                 {"[s^2/km^2]", {OF_SQUARED_SLOWNESS, 1e3}},
                 {"(s/km)^2", {OF_SQUARED_SLOWNESS, 1e3}},
                 {"km/s", {OF_VELOCITY, 1e3}},
                 {"s/km2", {0}},
                 {"s2/km", {0}},
                 {"kg/m", {0}}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const sample_unit found = sample_unit_of(cases[i].text);
        assert_int_equal(found.holds, cases[i].unit.holds);
        assert_at_most(fabs(found.to_m_s - cases[i].unit.to_m_s), 1e-6, cases[i].text);
    }
}

// The cube's velocity is linear, so the medium on any grid is known.
TEST(the_field_in_a_cube_solves_its_equation_in_its_coordinates) {
    const hb_index grid = {.x = 25, .y = 21, .z = 17};
    const size_t nodes = (size_t)hb_nodes(grid);
    put_npy("xzy", false);
    put_file("r.txt", "x y z\n1100 -1900 60\n");
    const char *const cube =
        "--model a.npy --axes xzy --spacing 100 --origin 1000,-2000,10 --freq 5";
    const result_row row = solved(3, format("%s --scheme seven-point --grid 25x21x17 --receivers "
                                            "r.txt --traces t.csv --output u.npy --plot u.svg",
                                            cube));
    const whole_problem p = {grid.x,
                             grid.z,
                             25,
                             HB_SOMMERFELD,
                             allocate(nodes, sizeof(double)),
                             allocate(nodes, sizeof(double complex)),
                             .ny = grid.y};
    const hb_box box = {.end = grid};
    for (hb_index at = box.begin; hb_box_holds(box, at); at = hb_box_next(box, at))
        p.k[hb_box_place(box, at)] = 2 * M_PI * 5 / (1500 + (velocity(at) - 1500) / 4);
    p.b[10 * grid.x + 12] = 1 / pow(25, 3);
    const double complex *const u = read_wavefield("u.npy", "(17, 21, 25)", nodes);
    // The medium is sampled in single precision, which adds 1e-7 to the tolerance of 1e-6.
    assert_at_most(assembled_residual(&p, u), 3e-6, "residual");
    assert_string_equal(row_text(&row, COL_SOURCE), "1300,-1750,10");
    assert_contains(file_text("t.csv"), format("1300,-1750,10,1100,-1900,60,%.17g,",
                                               creal(u[(2 * grid.y + 4) * grid.x + 4])));
    assert_contains(file_text("u.svg"), "y = -1750 m");
    assert_refused(format("helmbench solve %s --source 1100,0,60", cube), "Y from -2000 to -1500");
    assert_refused(format("helmbench solve %s --source 1100,60", cube), "X,Y,Z");
    assert_refused(format("helmbench solve %s --dim 2", cube), "is a 3D model");
    put_file("c.sweep",
             "model = a.npy\naxes = xzy\nspacing = \"100,50,25\"\norigin = \"1,2,3\"\nfreq = 5\n");
    assert_contains(output_of("helmbench run c.sweep --out c"), "100 x 50 x 25 m apart");
    assert_string_equal(row_text(file_rows("c/c.csv").rows, COL_SOURCE), "301,127,3");
}

static const char *decisions(const char *options) {
    solve_settings settings = {0};
    solve_case c;
    const command solve = {"solve", .leading_options = case_options};
    assert_int_equal(command_parse(&solve, split(options, " "), &settings, &(list){0}, &complaint),
                     HB_OK);
    if (case_prepare(&settings, MPI_COMM_NULL, 1, &c, &complaint) != HB_OK)
        return complaint.text;
    case_close_file(&c);
    return format("%s %s %s", size_text(c.settings.grid), c.resolved.scheme,
                  join(case_warnings(&c), " "));
}

TEST(a_cube_gets_the_compact_scheme_at_six_points_per_wavelength) {
    static const char *const cases[][2] = {
        {"--freq 21", "52x44x35 compact "},
        {"--freq 21 --ppw 10", "85x71x57 compact "},
        {"--freq 21 --precond apd", "85x73x57 seven-point "},
        {"--freq 200 --scheme seven-point", "the 7-point scheme's phase error"},
        {"--freq 21 --grid 52x20x35", "will do is 52x44x35"}};
    put_npy("zyx", false);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_contains(decisions(format("--model a.npy --spacing 100 %s", cases[i][0])),
                        cases[i][1]);
    assert_contains(decisions("--problem salt --scheme compact --freq 5.1"), "83x83x42 compact");
}

TEST(the_default_field_in_a_cube_agrees_with_a_finer_one) {
    put_npy("zyx", false);
    const result_row row = solved(
        2,
        "--model a.npy --spacing 100 --freq 8 --source 210,330,140 --reference-ppw 12 --tol 1e-4");
    // The target for the default grid is 2%; that both are solved shows in its being above zero.
    assert_between(row_number(&row, COL_FIELD_ERROR), 1e-5, 0.02);
}

// 30 m of water lie on fast rock, and a cell is 62 m. If the layer above them continued the
// filtered medium's top row, the field would be several percent off.
TEST(the_layer_continues_the_water_above_a_shallow_sea_floor) {
    enum { SIDE = 4, DEPTHS = 31 };
    FILE *const out = begin_npy(format("%d, %d, %d", DEPTHS, SIDE, SIDE), false);
    for (int i = 0; i < DEPTHS * SIDE * SIDE; i++)
        fwrite(&(float){i < 3 * SIDE * SIDE ? 1500 : 2200}, 4, 1, out);
    fclose(out);
    const result_row row =
        solved(2, "--model a.npy --spacing 500,10 --freq 4 --source 700,800,100 --reference-ppw 12 "
                  "--tol 1e-4");
    assert_between(row_number(&row, COL_FIELD_ERROR), 1e-5, 0.01); // it is 0.9%
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arrays_are_read_in_every_order_and_a_doubtful_one_is_asked_about),
        cmocka_unit_test(raw_floats_records_and_text_are_never_read_in_a_wrong_order),
        cmocka_unit_test(samples_are_found_beyond_two_to_the_32),
        cmocka_unit_test(rsf_headers_give_three_axes),
        cmocka_unit_test(segy_is_a_cube_by_its_inlines_and_crosslines),
        cmocka_unit_test(a_line_stays_a_line_and_a_cube_does_not_pass_for_one),
#ifdef HB_WITH_HDF5
        cmocka_unit_test(hdf5_is_read_in_place_and_in_chunks),
        cmocka_unit_test(a_file_like_overthrust_s_needs_no_option),
#endif
        cmocka_unit_test(units_of_slowness_are_known_however_they_are_spelled),
        cmocka_unit_test(the_field_in_a_cube_solves_its_equation_in_its_coordinates),
        cmocka_unit_test(a_cube_gets_the_compact_scheme_at_six_points_per_wavelength),
        cmocka_unit_test(the_default_field_in_a_cube_agrees_with_a_finer_one),
        cmocka_unit_test(the_layer_continues_the_water_above_a_shallow_sea_floor),
    };
    return run_group("cubes", tests, enter_scratch_folder, leave_scratch_folder);
}
