// A velocity model in a file: samples on a regular grid, read in place.
#include "solver/problem/raster.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

hb_status hb_mapping_open(const char *path, hb_mapping *mapping, hb_message *message) {
    struct stat about;
    const int descriptor = open(path, O_RDONLY | O_NONBLOCK);
    hb_status status = HB_OK;
    void *bytes = MAP_FAILED;
    if (descriptor >= 0 && fstat(descriptor, &about) == 0) {
        if (S_ISREG(about.st_mode) && about.st_size > 0)
            bytes = mmap(NULL, (size_t)about.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
        else
            status = HB_REFUSE(message, "'%s' is %s; name a file that holds a velocity model", path,
                               S_ISREG(about.st_mode) ? "empty" : "not a regular file");
    }
    if (bytes != MAP_FAILED)
        *mapping = (hb_mapping){bytes, (size_t)about.st_size};
    else if (status == HB_OK)
        status = HB_REFUSE(message, "cannot read '%s': %s; check the path", path, strerror(errno));
    if (descriptor >= 0)
        close(descriptor);
    return status;
}

void hb_mapping_close(hb_mapping *mapping) {
    if (mapping->bytes)
        munmap((void *)mapping->bytes, mapping->length);
    *mapping = (hb_mapping){0};
}

static inline double sample_at(const hb_raster *r, int64_t x, int64_t z) {
    const unsigned char *const at = r->file.bytes + r->offset + x * r->step_x + z * r->step_z;
    const bool swapped = r->big_endian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
    union {
        uint32_t bits32;
        uint64_t bits64;
        float float32;
        double float64;
    } sample;
    if (r->type == HB_FLOAT64) {
        memcpy(&sample, at, 8);
        sample.bits64 = swapped ? __builtin_bswap64(sample.bits64) : sample.bits64;
        return sample.float64;
    }
    memcpy(&sample, at, 4);
    sample.bits32 = swapped ? __builtin_bswap32(sample.bits32) : sample.bits32;
    return sample.float32;
}

static bool is_velocity(double value) {
    return value > 0 && value < INFINITY;
}

static hb_status refuse_sample(const hb_raster *r, int64_t x, int64_t z, hb_message *message) {
    return HB_REFUSE(message,
                     "'%s' holds the velocity %g at x index %" PRId64 ", z index %" PRId64
                     " (x = %g m, z = %g m); every velocity must be a positive number",
                     r->path, sample_at(r, x, z), x, z, (double)x * r->dx, (double)z * r->dz);
}

hb_status hb_raster_read(const hb_raster *raster, hb_box box, double *values, hb_message *message) {
    for (int64_t z = box.z0; z < box.z1; z++)
        for (int64_t x = box.x0; x < box.x1; x++, values++) {
            *values = sample_at(raster, x, z);
            if (!is_velocity(*values))
                return refuse_sample(raster, x, z, message);
        }
    return HB_OK;
}

hb_status hb_raster_range(const hb_raster *raster, int part, int parts, double range[2],
                          hb_message *message) {
    const bool by_rows = raster->step_z > raster->step_x;
    const int64_t lines = by_rows ? raster->nz : raster->nx;
    const int64_t length = by_rows ? raster->nx : raster->nz;
    double least = INFINITY;
    double greatest = 0;
    for (int64_t line = lines * part / parts; line < lines * (part + 1) / parts; line++)
        for (int64_t i = 0; i < length; i++) {
            const int64_t x = by_rows ? i : line;
            const int64_t z = by_rows ? line : i;
            const double value = sample_at(raster, x, z);
            if (!is_velocity(value))
                return refuse_sample(raster, x, z, message);
            least = value < least ? value : least;
            greatest = value > greatest ? value : greatest;
        }
    range[0] = least;
    range[1] = greatest;
    return HB_OK;
}
