// Handing the halves' updates over to the ranks of a front that spans several.
#ifndef HB_DIRECT_HANDOVER_H
#define HB_DIRECT_HANDOVER_H

#include "solver/direct/tree.h"

size_t hb_handover_bytes(const hb_front *f);

// Adds both halves' updates to this rank's part of f's matrix. `half` is its part of its own
// half's, and `room` has hb_handover_bytes.
void hb_hand_over(const hb_front *f, const hb_dense *half, const hb_dense *matrix, void *room);

#endif
