// Moving a field's values between ranks: into halos, or onto another partition of the same grid.
#include "solver/grid/exchange.h"

#include <string.h>

typedef struct {
    int rank;
    hb_box nodes; // global
    char *buffer;
} parcel;

struct hb_exchange {
    hb_context *context;
    int receives, sends;
    parcel *parcels; // the receives, then the sends
    MPI_Request *requests;
};

typedef struct {
    const hb_partition *from, *to;
    int rank, halo;
    bool corners;
} plan;

static hb_box widen(hb_box box, int by) {
    return (hb_box){box.x0 - by, box.x1 + by, box.z0 - by, box.z1 + by};
}

// The nodes that go from one rank to another.
static hb_box consignment(const plan *p, int sender, int receiver) {
    const hb_box owned = hb_partition_block(p->from, sender);
    const hb_box wanted = hb_partition_block(p->to, receiver);
    const bool diagonal = owned.x0 != wanted.x0 && owned.z0 != wanted.z0;
    if (p->from == p->to && (sender == receiver || (diagonal && !p->corners)))
        return (hb_box){0};
    return hb_box_overlap(owned, widen(wanted, p->halo));
}

// Counts this rank's parcels in one direction, adds up their nodes, and lists them if it can.
static int list_parcels(const plan *p, bool sending, parcel *parcels, int64_t *nodes) {
    const hb_box mine = hb_partition_block(sending ? p->from : p->to, p->rank);
    if (hb_box_nodes(mine) == 0)
        return 0;
    const hb_partition *const other = sending ? p->to : p->from;
    const hb_box near = widen(mine, p->halo);
    int count = 0;
    for (int z = hb_part_of(other->z, near.z0); z <= hb_part_of(other->z, near.z1 - 1); z++)
        for (int x = hb_part_of(other->x, near.x0); x <= hb_part_of(other->x, near.x1 - 1); x++) {
            const int peer = hb_partition_rank(other, x, z);
            const hb_box box =
                sending ? consignment(p, p->rank, peer) : consignment(p, peer, p->rank);
            if (hb_box_nodes(box) == 0)
                continue;
            if (parcels)
                parcels[count] = (parcel){.rank = peer, .nodes = box};
            *nodes += hb_box_nodes(box);
            count++;
        }
    return count;
}

hb_status hb_exchange_create(hb_context *context, const hb_partition *from, const hb_partition *to,
                             int halo, bool corners, hb_exchange **exchange) {
    const plan p = {from, to, context->rank, halo, corners};
    int64_t nodes = 0;
    const int receives = list_parcels(&p, false, NULL, &nodes);
    const int sends = list_parcels(&p, true, NULL, &nodes);
    const size_t count = (size_t)receives + (size_t)sends;
    hb_exchange *const e =
        hb_allocate(context, sizeof *e + count * (sizeof(parcel) + sizeof(MPI_Request)) +
                                 (size_t)nodes * sizeof(double complex));
    if (!e)
        return HB_NO_MEMORY;
    *e = (hb_exchange){context, receives, sends, (parcel *)(e + 1), NULL};
    list_parcels(&p, false, e->parcels, &nodes);
    list_parcels(&p, true, e->parcels + receives, &nodes);
    char *buffer = (char *)(e->parcels + count);
    for (size_t i = 0; i < count; i++) {
        e->parcels[i].buffer = buffer;
        buffer += (size_t)hb_box_nodes(e->parcels[i].nodes) * sizeof(double complex);
    }
    e->requests = (MPI_Request *)buffer;
    *exchange = e;
    return HB_OK;
}

static int parcel_bytes(const parcel *p, const hb_field *field) {
    return (int)hb_box_nodes(p->nodes) * (field->im ? 2 : 1) * (int)hb_real_bytes(field->precision);
}

static void copy_parcel(const parcel *p, const hb_field *field, bool packing) {
    const hb_layout *const g = field->layout;
    const int64_t size = (int64_t)hb_real_bytes(field->precision);
    const size_t row_bytes = (size_t)((p->nodes.x1 - p->nodes.x0) * size);
    char *const planes[2] = {field->re, field->im};
    char *packed = p->buffer;
    for (int plane = 0; plane < 2 && planes[plane]; plane++)
        for (int64_t z = p->nodes.z0; z < p->nodes.z1; z++, packed += row_bytes) {
            char *const row =
                planes[plane] + ((z - g->z0) * g->stride + p->nodes.x0 - g->x0) * size;
            memcpy(packing ? packed : row, packing ? row : packed, row_bytes);
        }
}

bool hb_exchange_start(hb_exchange *exchange, const hb_field *from) {
    hb_context *const context = exchange->context;
    const int count = exchange->receives + exchange->sends;
    if (count == 0)
        return false;
    hb_enter(context, HB_PHASE_HALO);
    for (int i = exchange->receives; i < count; i++) {
        const parcel *const p = &exchange->parcels[i];
        copy_parcel(p, from, true);
        context->statistics.messages += p->rank != context->rank;
        context->statistics.message_bytes += p->rank != context->rank ? parcel_bytes(p, from) : 0;
    }
    for (int i = 0; i < count; i++) {
        const parcel *const p = &exchange->parcels[i];
        if (i < exchange->receives)
            MPI_Irecv(p->buffer, parcel_bytes(p, from), MPI_BYTE, p->rank, 0, context->comm,
                      &exchange->requests[i]);
        else
            MPI_Isend(p->buffer, parcel_bytes(p, from), MPI_BYTE, p->rank, 0, context->comm,
                      &exchange->requests[i]);
    }
    return true;
}

void hb_exchange_finish(hb_exchange *exchange, const hb_field *to) {
    hb_enter(exchange->context, HB_PHASE_HALO);
    MPI_Waitall(exchange->receives + exchange->sends, exchange->requests, MPI_STATUSES_IGNORE);
    for (int i = 0; i < exchange->receives; i++)
        copy_parcel(&exchange->parcels[i], to, false);
}

void hb_exchange_run(hb_exchange *exchange, const hb_field *from, const hb_field *to) {
    if (hb_exchange_start(exchange, from))
        hb_exchange_finish(exchange, to);
}
