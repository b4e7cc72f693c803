// The layout of a .vti file, after "XML File Formats" in VTK's documentation.
#include "bench/solve/vti.h"

#include "bench/text/number.h"

#include <inttypes.h>
#include <string.h>

int64_t vti_array_bytes(const hb_problem_3d *problem) {
    return (int64_t)sizeof(uint64_t) + hb_nodes(grid_of(problem)) * (int64_t)sizeof(double);
}

// Leading zeros keep the sources in order in ParaView's lists.
static const char *array_name(const char *part, size_t source, size_t sources) {
    const int digits = snprintf(NULL, 0, "%zu", sources);
    return sources > 1 ? format("%s_%0*zu", part, digits, source + 1) : part;
}

static void put_arrays(FILE *out, const hb_problem_3d *problem, size_t sources, size_t done) {
    for (size_t array = 0; array < 2 * sources; array++) {
        const char *const element = format(
            "<DataArray type=\"Float64\" Name=\"%s\" format=\"appended\" offset=\"%" PRId64 "\"/>",
            array_name(array % 2 ? "im" : "re", array / 2, sources),
            (int64_t)array * vti_array_bytes(problem));
        fprintf(out, "%*s\n", (int)strlen(element), array / 2 < done ? element : "");
    }
}

const char *vti_header(const solve_case *c, size_t sources, size_t done) {
    const hb_problem_3d *const p = &c->problem;
    const hb_point_3d origin = case_coordinates(c, (hb_point_3d){0});
    const char *const h = number_text(p->spacing);
    const char *const extent =
        format("0 %" PRId64 " 0 %" PRId64 " 0 %" PRId64, p->nx - 1, p->ny - 1, p->nz - 1);
    buffer b;
    FILE *const out = buffer_open(&b);
    fprintf(out,
            "<?xml version=\"1.0\"?>\n"
            "<VTKFile type=\"ImageData\" version=\"1.0\" byte_order=\"%sEndian\" "
            "header_type=\"UInt64\">\n",
            __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "Big" : "Little");
    fprintf(out, "<ImageData WholeExtent=\"%s\" Origin=\"%s %s %s\" Spacing=\"%s %s %s\">\n",
            extent, number_text(origin.x), number_text(origin.y), number_text(origin.z), h, h, h);
    fprintf(out, "<Piece Extent=\"%s\">\n<PointData Scalars=\"%s\">\n", extent,
            array_name("re", 0, sources));
    put_arrays(out, p, sources, done);
    fputs("</PointData>\n</Piece>\n</ImageData>\n<AppendedData encoding=\"raw\">\n_", out);
    return buffer_close(&b);
}
