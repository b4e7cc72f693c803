// The header of a .npy file of complex128.
#include "bench/solve/npy_header.h"

#include "bench/support/strings.h"

#include <string.h>

enum { PREAMBLE_BYTES = 10, ROOM = NPY_HEADER_BYTES - PREAMBLE_BYTES };

file_bytes npy_complex_header(const char *shape) {
    static const char preamble[PREAMBLE_BYTES] = {'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, ROOM, 0};
    const char *const dictionary =
        format("{'descr': '%cc16', 'fortran_order': False, 'shape': (%s), }",
               __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<', shape);
    char *const header = format("%*s%-*s\n", PREAMBLE_BYTES, "", ROOM - 1, dictionary);
    memcpy(header, preamble, PREAMBLE_BYTES);
    return (file_bytes){header, NPY_HEADER_BYTES};
}
