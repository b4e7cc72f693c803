// Runs of bytes for a file, and their checksums.
#ifndef BENCH_TEXT_BYTES_H
#define BENCH_TEXT_BYTES_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    const void *bytes;
    size_t length;
} file_bytes;

#define CHECKSUM_START 0xcbf29ce484222325U

// Stands before a checksum that is stored as a value, and tells it from one that means something.
#define CHECKSUM_MARK "checksum "

// FNV-1a. `sum` is CHECKSUM_START, or the checksum of the bytes before these.
static inline uint64_t checksum_of(uint64_t sum, const void *bytes, size_t length) {
    for (size_t i = 0; i < length; i++)
        sum = (sum ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3U;
    return sum;
}

#endif
