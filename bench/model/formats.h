// The formats of velocity files.
#ifndef BENCH_MODEL_FORMATS_H
#define BENCH_MODEL_FORMATS_H

#include "bench/model/velocity_file.h"
#include "bench/text/number_table.h"

// Whether a file's content is of the format.
typedef bool format_test(file_mapping file, const model_hints *hints);

// Fills in the raster, with the spacing and the first sample's place if the file has them.
typedef hb_status format_reader(velocity_file *v, const model_hints *hints, hb_message *message);

format_test is_hdf5, is_segy, is_su, is_rsf, is_raw, is_printable_text, looks_like_text;
format_reader read_hdf5, read_segy, read_su, read_rsf, read_raw, read_text_grid;

// Chooses the format by the file's content, and by its name only if that does not tell.
hb_status read_any_format(velocity_file *v, const model_hints *hints, hb_message *message);

// Refuses a file without a header if `samples`, which are all or some of its bytes, are integers.
// The raster has the shape that was given, or zeros.
hb_status check_not_integers(const velocity_raster *r, file_mapping samples, hb_message *message);

// Whether a table's rows are points rather than depths. If so, read_point_table takes it.
bool is_point_table(const number_table *table, const model_hints *hints);
hb_status read_point_table(velocity_file *v, const number_table *table, const model_hints *hints,
                           hb_message *message);

// For an array of the shape (nz, nx) or (nz, ny, nx), whose file does not name its axes.
hb_status settle_array(velocity_file *v, const model_hints *hints, hb_message *message);

// For a raster that has been read as (nz, nx) from a file that does not name its axes.
hb_status settle_axes(velocity_file *v, const model_hints *hints, hb_message *message);

// For one that has been laid out as a run of traces, from a file that has no shape of its own.
hb_status settle_order(velocity_file *v, const model_hints *hints, hb_message *message);

// Whether the velocity changes more from side to side than from top to bottom.
bool changes_more_across(const velocity_raster *r);

// Refuses an array that seems to be a table, or to have coordinates in an outer row or column.
hb_status check_no_coordinates(velocity_file *v, const model_hints *hints, hb_message *message);

// Depth runs fastest, and then x: the order of a stack of 2D sections.
static const char SECTIONS_ORDER[] = "yxz";

// The value of --axes if it is one for a cube, or NULL.
const char *given_order(const model_hints *hints);

// Records the order that a cube is read in, and how that is known unless by --axes.
void note_order(velocity_file *v, const char *order, const char *source, const model_hints *hints);

// A run of samples may have a gap of some bytes after every so many values.
typedef struct {
    int64_t values, gap;
} sample_records;

// These two do for a cube what settle_axes and settle_order do in 2D. The second sets the steps.
void settle_cube_axes(velocity_file *v, const model_hints *hints);
hb_status settle_cube_order(velocity_file *v, sample_records records, const model_hints *hints,
                            hb_message *message);

// Once a cube is surveyed, refuses it if its values speak against the axis that was taken for
// depth.
hb_status check_depth_axis(const velocity_file *v, hb_message *message);

enum { TRACE_HEADER = 240 };

// For a raster that has a trace for each x: makes a line or a cube of them. `has_numbers` says
// whether their headers have SEG-Y's places for inlines and crosslines.
hb_status arrange_traces(velocity_file *v, bool has_numbers, const model_hints *hints,
                         hb_message *message);

// Checks that this rank's share of a cube's traces have the numbers that they were taken to have.
hb_status check_trace_numbers(const velocity_file *v, MPI_Comm comm, hb_message *message);

#endif
