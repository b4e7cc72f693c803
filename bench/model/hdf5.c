// A model that is a dataset of an HDF5 file.
#include "bench/model/formats.h"

#include <string.h>

// The mark comes first, or after a block of the writer's own, as in MATLAB's files.
bool is_hdf5(file_mapping file, const model_hints *hints) {
    static const char MARK[] = "\x89HDF\r\n\x1a\n";
    enum { LEAST_BLOCK = 512, LARGEST_BLOCK = 1 << 16 };
    (void)hints;
    for (size_t at = 0; at <= LARGEST_BLOCK && at + strlen(MARK) <= file.length;
         at = at ? 2 * at : LEAST_BLOCK)
        if (memcmp(file.bytes + at, MARK, strlen(MARK)) == 0)
            return true;
    return false;
}

#ifdef HB_WITH_HDF5
#include <hdf5.h>
#include <math.h>
#include <stdlib.h>

// The layers of chunks that are kept unpacked, as the planes of a cube are read one after another.
enum { CACHED_LAYERS = 4, CACHE_SLOTS = 100003 };

static const double MOST_CACHE_BYTES = 2e9;

typedef struct {
    packed_samples samples;
    hid_t file, dataset;
    const char *name;
    int rank;
    hsize_t sizes[HB_AXES];
} hdf5_model;

static herr_t keep_first_cause(unsigned depth, const H5E_error2_t *error, void *cause) {
    if (depth == 0)
        say(cause, "%s", error->desc);
    return 0;
}

static hb_status refuse_with_cause(const char *path, hb_message *message) {
    hb_message cause = {"no cause is known"};
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first_cause, &cause);
    return REFUSE(message,
                  "libhdf5 cannot read '%s' (%.300s); if it is truncated or damaged, copy "
                  "it again",
                  path, cause.text);
}

static hb_status read_part(const hdf5_model *m, const char *path, const hsize_t *first,
                           const hsize_t *count, double *values, hb_message *message) {
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL); // which a threaded libhdf5 keeps for each thread
    const hid_t part = H5Dget_space(m->dataset);
    const hid_t memory = H5Screate_simple(m->rank, count, NULL);
    const bool done =
        H5Sselect_hyperslab(part, H5S_SELECT_SET, first, NULL, count, NULL) >= 0 &&
        H5Dread(m->dataset, H5T_NATIVE_DOUBLE, memory, part, H5P_DEFAULT, values) >= 0;
    const hb_status status = done ? HB_OK : refuse_with_cause(path, message);
    H5Sclose(memory);
    H5Sclose(part);
    return status;
}

static hb_status read_box(const velocity_raster *r, hb_box box, double *values,
                          hb_message *message) {
    const axis_order order = raster_order(r);
    const hb_axis axes[] = {order.outer, order.middle, order.inner};
    hsize_t first[HB_AXES];
    hsize_t count[HB_AXES];
    for (int i = 0; i < HB_AXES; i++) {
        first[i] = (hsize_t)box.begin.at[axes[i]];
        count[i] = (hsize_t)hb_box_size(box).at[axes[i]];
    }
    hb_status status = HB_OK;
#pragma omp critical(hdf5) // most builds of libhdf5 serve one thread at a time
    status = read_part((const hdf5_model *)r->packed, r->path, first, count, values, message);
    return status;
}

static void close_model(packed_samples *samples) {
    const hdf5_model *const m = (const hdf5_model *)samples;
    if (m->dataset >= 0)
        H5Dclose(m->dataset);
    H5Fclose(m->file);
}

// The number of axes of a dataset of real numbers, and their sizes if they are few enough; or -1.
static int shape_of(hid_t dataset, hsize_t sizes[HB_AXES]) {
    const hid_t type = H5Dget_type(dataset);
    const hid_t space = H5Dget_space(dataset);
    const H5T_class_t kind = H5Tget_class(type);
    const int rank = H5Sget_simple_extent_ndims(space);
    if (rank <= HB_AXES)
        H5Sget_simple_extent_dims(space, sizes, NULL);
    H5Sclose(space);
    H5Tclose(type);
    return kind == H5T_FLOAT || kind == H5T_INTEGER ? rank : -1;
}

static herr_t add_if_a_model(hid_t group, const char *name, const H5L_info_t *link, void *names) {
    const hid_t dataset = link->type == H5L_TYPE_HARD ? H5Dopen2(group, name, H5P_DEFAULT) : -1;
    if (dataset < 0)
        return 0;
    hsize_t sizes[HB_AXES] = {0};
    const int rank = shape_of(dataset, sizes);
    if ((rank == 2 || rank == 3) && sizes[0] > 1 && sizes[1] > 1 && sizes[rank - 1] > 1)
        list_add(names, format("%s", name));
    H5Dclose(dataset);
    return 0;
}

static hb_status choose_dataset(hdf5_model *m, const char *path, const char *given,
                                hb_message *message) {
    list names = {0};
    if (H5Lvisit(m->file, H5_INDEX_NAME, H5_ITER_INC, add_if_a_model, &names) < 0)
        return refuse_with_cause(path, message);
    if (names.count == 0)
        return REFUSE(message,
                      "'%s' has no dataset of numbers with two or three axes, each longer "
                      "than 1; save the velocities as one",
                      path);
    m->name = given ? given + (*given == '/') : names.items[0];
    if (given && !list_has(names, m->name))
        return REFUSE(message,
                      "'%s' has no 2D or 3D dataset '%.64s'; give --dataset with one of "
                      "%.600s",
                      path, given, join(names, ", "));
    if (!given && names.count > 1)
        return REFUSE(message,
                      "'%s' has %zu datasets that could be the model; give --dataset with "
                      "one of %.600s",
                      path, names.count, join(names, ", "));
    m->dataset = H5Dopen2(m->file, m->name, H5P_DEFAULT);
    m->rank = shape_of(m->dataset, m->sizes);
    return m->rank > 0 ? HB_OK : refuse_with_cause(path, message);
}

// NULL unless the attribute is one string.
static const char *text_attribute(hid_t object, const char *name) {
    if (H5Aexists(object, name) <= 0)
        return NULL;
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    const hid_t type = H5Aget_type(attribute);
    const hid_t space = H5Aget_space(attribute);
    char *text = NULL;
    if (H5Tget_class(type) == H5T_STRING && H5Sget_simple_extent_npoints(space) == 1) {
        char *held = NULL;
        if (H5Tis_variable_str(type) <= 0)
            H5Aread(attribute, type, text = allocate(H5Tget_size(type) + 1, 1));
        else if (H5Aread(attribute, type, (void *)&held) >= 0 && held)
            text = format("%s", held);
        H5free_memory(held);
    }
    H5Sclose(space);
    H5Tclose(type);
    H5Aclose(attribute);
    return text && *text ? trimmed(text, strlen(text)) : NULL;
}

// Reads the dataset of that name beside the model's, if it has a number for each axis.
static bool read_beside(const hdf5_model *m, const char *name, double values[HB_AXES]) {
    const char *const slash = strrchr(m->name, '/');
    const hid_t dataset =
        H5Dopen2(m->file, format("%.*s%s", slash ? (int)(slash + 1 - m->name) : 0, m->name, name),
                 H5P_DEFAULT);
    if (dataset < 0)
        return false;
    hsize_t sizes[HB_AXES] = {0};
    const bool found =
        shape_of(dataset, sizes) == 1 && sizes[0] == (hsize_t)m->rank &&
        H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
    H5Dclose(dataset);
    return found;
}

static hb_axis axis_at(const hdf5_model *m, int place) {
    return axis_named((m->rank == 2 ? "zx" : "zyx")[place]);
}

// JUDI's models, Overthrust among them, have their size, spacing and origin in n, d and o, and
// squared slowness in m or m0. Julia lists the fastest axis first, where HDF5 lists it last.
static void read_judi_header(velocity_file *v, const hdf5_model *m) {
    velocity_raster *const r = &v->raster;
    double n[HB_AXES];
    double d[HB_AXES];
    double o[HB_AXES] = {0};
    if (!read_beside(m, "n", n) || !read_beside(m, "d", d))
        return;
    bool reversed = true;
    bool in_order = true;
    for (int i = 0; i < m->rank; i++) {
        reversed = reversed && n[m->rank - 1 - i] == (double)m->sizes[i];
        in_order = in_order && n[i] == (double)m->sizes[i];
    }
    if (!reversed && !in_order)
        return;
    read_beside(m, "o", o);
    for (int i = 0; i < m->rank; i++) {
        const int from = reversed ? m->rank - 1 - i : i;
        r->spacing[axis_at(m, i)] = d[from] >= 1 ? d[from] : 0; // less might be km
        r->first_along[axis_at(m, i)] = d[from] > 0 ? o[from] / d[from] : 0;
        v->states_origin = v->states_origin || o[from] != 0;
    }
    const char *const slash = strrchr(m->name, '/');
    if (!v->stated_unit && is_one_of(slash ? slash + 1 : m->name, "m m0"))
        v->usual_unit = "s2/km2";
}

// Whether the samples lie in the file as in a raw one, so that they can be read in place.
static bool find_in_place(velocity_raster *r, const hdf5_model *m) {
    const hid_t known[] = {H5T_IEEE_F32LE, H5T_IEEE_F32BE, H5T_IEEE_F64LE, H5T_IEEE_F64BE};
    const haddr_t offset = H5Dget_offset(m->dataset);
    const hid_t type = H5Dget_type(m->dataset);
    bool found = false;
    for (int i = 0; i < 4 && !found && offset < r->file.length; i++) {
        r->type = i < 2 ? FLOAT32 : FLOAT64;
        r->big_endian = i % 2;
        found = H5Tequal(type, known[i]) > 0 &&
                hb_nodes(r->size) * r->type.bytes <= (int64_t)(r->file.length - offset);
    }
    H5Tclose(type);
    r->offset = found ? (int64_t)offset : 0;
    return found;
}

// Refuses a filter that libhdf5 lacks, and opens the dataset again with room for its chunks.
static hb_status prepare_chunks(hdf5_model *m, const char *path, size_t memory,
                                hb_message *message) {
    const hid_t creation = H5Dget_create_plist(m->dataset);
    hsize_t chunk[HB_AXES] = {1, 1, 1};
    H5Pget_chunk(creation, HB_AXES, chunk);
    hb_status status = HB_OK;
    for (int i = 0; i < H5Pget_nfilters(creation); i++) {
        char name[64] = "";
        const H5Z_filter_t filter =
            H5Pget_filter2(creation, (unsigned)i, NULL, NULL, NULL, sizeof name, name, NULL);
        if (H5Zfilter_avail(filter) <= 0)
            status = REFUSE(message,
                            "'%s' is compressed by filter %d (%.63s), which this libhdf5 "
                            "lacks; set HDF5_PLUGIN_PATH, or save it with gzip",
                            path, filter, name);
    }
    H5Pclose(creation);
    double bytes = CACHED_LAYERS * sizeof(double) * (double)chunk[0];
    for (int i = 1; i < m->rank; i++)
        bytes *= (double)(m->sizes[i] + chunk[i]);
    const hid_t access = H5Pcreate(H5P_DATASET_ACCESS);
    H5Pset_chunk_cache(access, CACHE_SLOTS,
                       (size_t)fmin(bytes, memory ? (double)memory / 2 : MOST_CACHE_BYTES), 0);
    H5Dclose(m->dataset);
    m->dataset = H5Dopen2(m->file, m->name, access);
    H5Pclose(access);
    return status;
}

// The checks of a 2D model look all over it, so it is unpacked as a whole.
static hb_status unpack(velocity_raster *r, const hdf5_model *m, size_t memory,
                        hb_message *message) {
    const size_t bytes = (size_t)hb_nodes(r->size) * sizeof(double);
    if ((double)bytes > (memory ? (double)memory / 2 : MOST_CACHE_BYTES))
        return REFUSE(message,
                      "'%s' is too large for every rank to unpack; save it as contiguous "
                      "floats, of which each reads only its part",
                      r->path);
    double *const values = allocate(bytes, 1);
    mapping_close(&r->file);
    r->file = (file_mapping){(const unsigned char *)values, bytes, false};
    return read_part(m, r->path, (const hsize_t[HB_AXES]){0}, m->sizes, values, message);
}

static hb_status read_dataset(velocity_file *v, hdf5_model *m, const model_hints *hints,
                              hb_message *message) {
    velocity_raster *const r = &v->raster;
    TRY(choose_dataset(m, r->path, hints->dataset, message));
    for (int i = 0; i < m->rank; i++)
        r->size.at[axis_at(m, i)] = (int64_t)fmin((double)m->sizes[i], 1e15);
    TRY(raster_check_shape(r, message));
    if (H5Aexists(m->dataset, "scale_factor") > 0 || H5Aexists(m->dataset, "add_offset") > 0)
        return REFUSE(message,
                      "'%s' holds packed values, with a scale_factor or an add_offset; "
                      "save the velocities themselves",
                      r->path);
    v->format = format("HDF5 dataset %s", m->name);
    v->stated_unit = text_attribute(m->dataset, "units");
    if (!v->stated_unit)
        v->stated_unit = text_attribute(m->dataset, "unit");
    read_judi_header(v, m);
    if (!find_in_place(r, m)) {
        r->type = FLOAT64;
        r->big_endian = HOST_IS_BIG_ENDIAN;
        TRY(prepare_chunks(m, r->path, hints->memory, message));
        if (m->rank == 2)
            TRY(unpack(r, m, hints->memory, message));
        else
            r->packed = &m->samples;
    }
    raster_pack(r, "zyx");
    return settle_array(v, hints, message);
}

hb_status read_hdf5(velocity_file *v, const model_hints *hints, hb_message *message) {
    // Many parallel file systems have no locks, and nothing is written here.
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    hdf5_model *const m = allocate(1, sizeof *m);
    *m = (hdf5_model){
        {read_box, close_model}, H5Fopen(v->raster.path, H5F_ACC_RDONLY, H5P_DEFAULT), -1};
    if (m->file < 0)
        return refuse_with_cause(v->raster.path, message);
    const hb_status status = read_dataset(v, m, hints, message);
    if (!v->raster.packed)
        close_model(&m->samples);
    return status;
}
#else
hb_status read_hdf5(velocity_file *v, const model_hints *hints, hb_message *message) {
    (void)hints;
    return REFUSE(message,
                  "this build has no libhdf5 to read '%s'; install it (libhdf5-dev on Debian and "
                  "Ubuntu), and run make again",
                  v->raster.path);
}
#endif
