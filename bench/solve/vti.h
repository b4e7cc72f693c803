// The layout of a .vti file: VTK's XML image data, with its arrays appended raw. Each source has an
// array of real parts and then one of imaginary parts, each after a 64-bit count of its bytes.
#ifndef BENCH_SOLVE_VTI_H
#define BENCH_SOLVE_VTI_H

#include "bench/solve/case.h"

#define VTI_ENDING "\n</AppendedData>\n</VTKFile>\n"

// With its count.
int64_t vti_array_bytes(const hb_problem_3d *problem);

// All that comes before the first array. It names those of the sources that are `done`, and has the
// same length however many they are.
const char *vti_header(const solve_case *c, size_t sources, size_t done);

#endif
