// Moving a field's values between ranks: into halos, or onto another partition of the same grid.
#include "solver/grid/exchange.h"

#include <string.h>

typedef struct {
    int rank;
    hb_box nodes; // global
    char *buffer;
} parcel;

// A node takes 4, 8 or 16 bytes, by its precision and its number of components.
enum { NODE_SIZES = 3 };

// The messages are persistent requests, so that one call starts them all.
struct hb_exchange {
    hb_context *context;
    int receives, sends;
    parcel *parcels; // the receives, then the sends
    parcel own;      // what stays on this rank
    int64_t sent_nodes;
    char *buffers;    // of all parcels, one after another
    bool rows_filled; // whether hb_exchange_finish_rows has been called since the start
    MPI_Request *requests[NODE_SIZES]; // made at their first use
    bool made[NODE_SIZES];
};

typedef struct {
    const hb_partition *from, *to;
    int rank, halo;
    bool corners;
} route;

// Whether two blocks of a partition lie apart along more than one axis.
static bool are_diagonal(hb_box a, hb_box b) {
    int differing = 0;
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++)
        differing += a.begin.at[axis] != b.begin.at[axis];
    return differing > 1;
}

// The nodes that go from one rank to another.
static hb_box consignment(const route *p, int sender, int receiver) {
    const hb_box owned = hb_partition_block(p->from, sender);
    const hb_box wanted = hb_partition_block(p->to, receiver);
    if (hb_box_nodes(wanted) == 0 ||
        (p->from == p->to && (sender == receiver || (!p->corners && are_diagonal(owned, wanted)))))
        return (hb_box){0};
    return hb_box_overlap(owned, hb_box_widened(wanted, p->halo));
}

// Counts this rank's parcels in one direction, adds up their nodes, and lists them if it can.
static int list_parcels(const route *p, bool sending, parcel *parcels, int64_t *nodes) {
    const hb_box mine = hb_partition_block(sending ? p->from : p->to, p->rank);
    if (hb_box_nodes(mine) == 0)
        return 0;
    const hb_partition *const other = sending ? p->to : p->from;
    const hb_box near = hb_parts_of_nodes(other, hb_box_widened(mine, p->halo));
    int count = 0;
    for (hb_index part = near.begin; hb_box_holds(near, part); part = hb_box_next(near, part)) {
        const int peer = hb_partition_rank(other, part);
        const hb_box box = sending ? consignment(p, p->rank, peer) : consignment(p, peer, p->rank);
        if (hb_box_nodes(box) == 0 || peer == p->rank)
            continue;
        if (parcels)
            parcels[count] = (parcel){.rank = peer, .nodes = box};
        *nodes += hb_box_nodes(box);
        count++;
    }
    return count;
}

static void free_requests(void *memory) {
    hb_exchange *const e = memory;
    for (int size = 0; size < NODE_SIZES; size++)
        for (int i = 0; e->made[size] && i < e->receives + e->sends; i++)
            MPI_Request_free(&e->requests[size][i]);
}

static char *take_buffer(char **next, hb_box nodes) {
    char *const taken = *next;
    *next += (size_t)hb_box_nodes(nodes) * sizeof(double complex);
    return taken;
}

// `lender` may be NULL.
static hb_status create(hb_context *context, route p, const hb_exchange *lender,
                        hb_exchange **exchange) {
    const hb_box own = consignment(&p, p.rank, p.rank);
    int64_t received = 0;
    int64_t sent = 0;
    const int receives = list_parcels(&p, false, NULL, &received);
    const int sends = list_parcels(&p, true, NULL, &sent);
    const size_t count = (size_t)receives + (size_t)sends;
    const size_t room = (size_t)(received + sent + hb_box_nodes(own)) * sizeof(double complex);
    const size_t lists = count * (sizeof(parcel) + NODE_SIZES * sizeof(MPI_Request));
    hb_exchange *const e = hb_allocate(context, sizeof *e + lists + (lender ? 0 : room));
    if (!e)
        return HB_NO_MEMORY;
    hb_on_release(context, free_requests);
    *e = (hb_exchange){context, receives, sends, (parcel *)(e + 1), .sent_nodes = sent};
    list_parcels(&p, false, e->parcels, &received);
    list_parcels(&p, true, e->parcels + receives, &sent);
    for (size_t size = 0; size < NODE_SIZES; size++)
        e->requests[size] = (MPI_Request *)(e->parcels + count) + size * count;
    char *next = e->buffers = lender ? lender->buffers : (char *)e->parcels + lists;
    e->own = (parcel){p.rank, own, take_buffer(&next, own)};
    for (size_t i = 0; i < count; i++)
        e->parcels[i].buffer = take_buffer(&next, e->parcels[i].nodes);
    *exchange = e;
    return HB_OK;
}

hb_status hb_exchange_create(hb_context *context, const hb_partition *from, const hb_partition *to,
                             int halo, hb_exchange **exchange) {
    return create(context, (route){from, to, context->rank, halo, true}, NULL, exchange);
}

hb_status hb_halos_create(hb_context *context, const hb_partition *partition,
                          hb_exchange *halos[HB_HALO + 1]) {
    for (int width = HB_HALO; width >= HB_STAR; width--) {
        const route p = {partition, partition, context->rank, width == HB_STAR ? 1 : width,
                         .corners = width != HB_STAR};
        HB_TRY(create(context, p, width == HB_HALO ? NULL : halos[HB_HALO], &halos[width]));
    }
    return HB_OK;
}

// Copies `count` rows of so many bytes, which lie `pitch` apart in the field.
static inline void copy_rows(char *values, int64_t pitch, int64_t count, size_t bytes, char *packed,
                             bool packing) {
    for (int64_t i = 0; i < count; i++, values += pitch, packed += bytes)
        memcpy(packing ? packed : values, packing ? values : packed, bytes);
}

// The halo at the ends of the rows has only a few values to a row, and is copied far sooner if the
// compiler knows how many.
static void copy_short_rows(char *values, int64_t pitch, int64_t count, size_t bytes, char *packed,
                            bool packing) {
    if (bytes == 4)
        copy_rows(values, pitch, count, 4, packed, packing);
    else if (bytes == 8)
        copy_rows(values, pitch, count, 8, packed, packing);
    else if (bytes == 12)
        copy_rows(values, pitch, count, 12, packed, packing);
    else if (bytes == 16)
        copy_rows(values, pitch, count, 16, packed, packing);
    else
        copy_rows(values, pitch, count, bytes, packed, packing);
}

static void copy_parcel(const parcel *p, const hb_field *field, bool packing) {
    if (hb_box_nodes(p->nodes) == 0)
        return;
    const hb_layout *const g = field->layout;
    const int64_t real_bytes = (int64_t)hb_real_bytes(field->precision);
    const hb_box box = hb_box_from(g->origin, p->nodes);
    const hb_index size = hb_box_size(box);
    const hb_axis along = size.y > 1 ? HB_Y : HB_Z; // a line of rows
    const hb_axis across = along == HB_Y ? HB_Z : HB_Y;
    const size_t row_bytes = (size_t)(size.x * real_bytes);
    char *const components[2] = {field->re, field->im};
    char *packed = p->buffer;
    for (int i = 0; i < 2 && components[i]; i++)
        for (int64_t line = 0; line < size.at[across]; line++) {
            const int64_t first = hb_offset(g, box.begin) + line * g->stride.at[across];
            copy_short_rows(components[i] + first * real_bytes, g->stride.at[along] * real_bytes,
                            size.at[along], row_bytes, packed, packing);
            packed += (size_t)size.at[along] * row_bytes;
        }
}

static int node_bytes(const hb_field *field) {
    return (field->im ? 2 : 1) * (int)hb_real_bytes(field->precision);
}

static MPI_Request *requests_for(hb_exchange *e, const hb_field *field) {
    const int size = node_bytes(field) / 8;
    MPI_Request *const requests = e->requests[size];
    if (e->made[size])
        return requests;
    for (int i = 0; i < e->receives + e->sends; i++) {
        const parcel *const p = &e->parcels[i];
        MPI_Datatype row = MPI_DATATYPE_NULL; // since a parcel's bytes may be too many for an int
        MPI_Type_contiguous((int)hb_box_size(p->nodes).x * node_bytes(field), MPI_BYTE, &row);
        MPI_Type_commit(&row);
        const int rows = (int)hb_box_rows(p->nodes);
        if (i < e->receives)
            MPI_Recv_init(p->buffer, rows, row, p->rank, 0, e->context->comm, &requests[i]);
        else
            MPI_Send_init(p->buffer, rows, row, p->rank, 0, e->context->comm, &requests[i]);
        MPI_Type_free(&row);
    }
    e->made[size] = true;
    return requests;
}

bool hb_exchange_start(hb_exchange *e, const hb_field *from) {
    const int count = e->receives + e->sends;
    if (count == 0 && hb_box_nodes(e->own.nodes) == 0)
        return false;
    hb_enter(e->context, HB_PHASE_HALO);
    for (int i = e->receives; i < count; i++)
        copy_parcel(&e->parcels[i], from, true);
    copy_parcel(&e->own, from, true);
    e->context->statistics.messages += e->sends;
    e->context->statistics.message_bytes += e->sent_nodes * node_bytes(from);
    MPI_Startall(count, requests_for(e, from));
    return true;
}

// Whether all its nodes continue rows of the block.
static bool is_at_row_ends(const parcel *p, const hb_layout *g) {
    const hb_box rows = hb_box_slice(hb_global_block(g), HB_X, 0, g->global.x);
    return hb_box_nodes(hb_box_overlap(p->nodes, rows)) == hb_box_nodes(p->nodes);
}

void hb_exchange_finish_rows(hb_exchange *e, const hb_field *to) {
    for (int i = 0; i < e->receives; i++)
        if (is_at_row_ends(&e->parcels[i], to->layout)) {
            MPI_Wait(&requests_for(e, to)[i], MPI_STATUS_IGNORE);
            copy_parcel(&e->parcels[i], to, false);
        }
    e->rows_filled = true;
}

void hb_exchange_finish(hb_exchange *e, const hb_field *to) {
    hb_enter(e->context, HB_PHASE_HALO);
    MPI_Waitall(e->receives + e->sends, requests_for(e, to), MPI_STATUSES_IGNORE);
    copy_parcel(&e->own, to, false);
    for (int i = 0; i < e->receives; i++)
        if (!e->rows_filled || !is_at_row_ends(&e->parcels[i], to->layout))
            copy_parcel(&e->parcels[i], to, false);
    e->rows_filled = false;
}

void hb_exchange_run(hb_exchange *e, const hb_field *from, const hb_field *to) {
    if (hb_exchange_start(e, from))
        hb_exchange_finish(e, to);
}

MPI_Datatype hb_box_datatype(hb_box whole, hb_box part, MPI_Datatype node) {
    int sizes[HB_AXES];
    int part_sizes[HB_AXES];
    int starts[HB_AXES];
    for (hb_axis axis = HB_X; axis < HB_AXES; axis++) {
        sizes[axis] = (int)hb_box_size(whole).at[axis];
        part_sizes[axis] = (int)hb_box_size(part).at[axis];
        starts[axis] = (int)(part.begin.at[axis] - whole.begin.at[axis]);
    }
    MPI_Datatype type = MPI_DATATYPE_NULL;
    MPI_Type_create_subarray(HB_AXES, sizes, part_sizes, starts, MPI_ORDER_FORTRAN, node, &type);
    MPI_Type_commit(&type);
    return type;
}
