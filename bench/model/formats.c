// Telling a velocity file's format.
#include "bench/model/formats.h"

#include <string.h>

static bool begins_with(file_mapping file, const char *mark) {
    return file.length >= strlen(mark) && memcmp(file.bytes, mark, strlen(mark)) == 0;
}

static bool is_npy(file_mapping file, const model_hints *hints) {
    (void)hints;
    return begins_with(file, "\x93NUMPY");
}

static hb_status read_npy(velocity_file *v, const model_hints *hints, hb_message *message) {
    TRY(npy_describe(&v->raster, message));
    return settle_array(v, hints, message);
}

// The first whose test holds counts, and else the one with the name's ending. Floats are seldom
// printable, and text of 4 or 8 bytes a number has the length of raw floats, so printable text
// comes before those; text in other encodings has zeros, and comes after.
static const struct {
    const char *name, *endings;
    format_test *test;
    format_reader *read;
} formats[] = {{"NumPy", ".npy", is_npy, read_npy},
               {"HDF5", ".h5 .hdf5", is_hdf5, read_hdf5},
               {"RSF", ".rsf", is_rsf, read_rsf},
               {"SEG-Y", ".segy .sgy .seg", is_segy, read_segy},
               {"text", ".txt .csv .tsv .asc", is_printable_text, read_text_grid},
               {"raw floats", "", is_raw, read_raw},
               {"SU", ".su", is_su, read_su}};

enum { FORMATS = sizeof formats / sizeof *formats, HDF5 = 1, TEXT = 4, RAW = 5 };

static const struct {
    const char *mark, *what, *remedy;
} strangers[] = {
    {"\x1f\x8b\x08", "compressed with gzip", "unpack it with gunzip"},
    {"BZh91AY", "compressed with bzip2", "unpack it with bunzip2"},
    {"\xfd\x37zXZ", "compressed with xz", "unpack it with unxz"},
    {"\x28\xb5\x2f\xfd", "compressed with zstd", "unpack it with unzstd"},
    {"PK\x03\x04", "a zip archive, as .npz and .xlsx files are",
     "unzip it first, or save the sheet as CSV"},
    {"version https://git-lfs", "a Git LFS pointer, not the model itself",
     "fetch that with 'git lfs pull'"},
    {"/annex/objects/", "a git-annex pointer, not the model itself",
     "fetch that with 'git annex get'"},
    {"<!DOCTYPE html", "a web page, not the model itself", "download the raw file"},
    {"<!doctype html", "a web page, not the model itself", "download the raw file"},
    {"CDF\x01", "in NetCDF", "save its array as .npy"},
    {"CDF\x02", "in NetCDF", "save its array as .npy"},
    {"MATLAB ", "a MATLAB file", "save its array as .npy, or as text with writematrix"},
};

static bool has_ending(const char *path, const char *endings) {
    const list each = split(endings, " ");
    for (size_t i = 0; i < each.count; i++)
        if (ends_with(path, each.items[i]))
            return true;
    return false;
}

static size_t format_of(const velocity_raster *r, const model_hints *hints) {
    for (size_t i = 0; i < FORMATS; i++) // a header that has lost its keys is text too
        if (formats[i].test(r->file, hints) && !(i == TEXT && ends_with(r->path, ".rsf")))
            return i;
    for (size_t i = 0; i < FORMATS; i++)
        if (has_ending(r->path, formats[i].endings))
            return i;
    return looks_like_text(r->file, hints) ? TEXT : RAW;
}

hb_status read_any_format(velocity_file *v, const model_hints *hints, hb_message *message) {
    const velocity_raster *const r = &v->raster;
    const size_t i = format_of(r, hints);
    const bool is_certain = (i == RAW || i == HDF5) && formats[i].test(r->file, hints);
    for (size_t j = 0; !is_certain && j < sizeof strangers / sizeof *strangers; j++)
        if (begins_with(r->file, strangers[j].mark))
            return REFUSE(message, "'%s' is %s; %s", r->path, strangers[j].what,
                          strangers[j].remedy);
    if (hints->dataset && i != HDF5)
        return REFUSE(message,
                      "--dataset names a part of an HDF5 file, and '%s' is none; leave it out",
                      r->path);
    v->format = formats[i].name;
    return formats[i].read(v, hints, message);
}
