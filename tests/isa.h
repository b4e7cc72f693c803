// Choosing the kernels that the solver takes wherever a test names none.
#ifndef TESTS_ISA_H
#define TESTS_ISA_H

#include "kernels/kernels.h"

// The AVX-512 source built from narrower instructions, so that its 64-byte vectors are tested on
// any processor.
extern const hb_backend wide_backend;

// From now on the solver takes this one. For NULL it takes that which $ISA names, or the fastest.
void impose_backend(const hb_backend *backend);

#endif
