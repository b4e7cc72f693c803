// Solving with MUMPS's factors, as part of mumps.h. It takes right-hand sides on the host, and
// leaves the solutions there.

// Right-hand sides with fewer nonzeros than one in so many go in sparse form, for which MUMPS skips
// most of the forward substitution.
enum { SPARSE_BELOW = 100 };

static size_t unknowns(const factors *f) {
    return (size_t)(f->matrix.grid->layout.global_nx * f->matrix.grid->layout.global_nz);
}

static size_t slot_bytes(const factors *f) {
    return context_of(f)->rank == HOST ? unknowns(f) * sizeof(number) : 0;
}

static hb_status create_slots(factors *f, int count) {
    number *const slots = hb_allocate(context_of(f), (size_t)count * slot_bytes(f));
    if (!slots)
        return HB_NO_MEMORY;
    f->slots = slots;
    f->slot_count = count;
    return HB_OK;
}

// MUMPS keeps about two more copies of each right-hand side, shared among the ranks.
static hb_status reserve(void *self, int wanted, size_t bytes, double room, int *slots) {
    factors *const f = self;
    const hb_context *const context = context_of(f);
    const double each = (double)(bytes + slot_bytes(f)) +
                        2.0 * (double)(unknowns(f) * sizeof(number)) / context->ranks;
    const double beside_factors =
        room - 1e6 * f->id.INFO(16) - (double)hb_field_bytes(f->matrix.grid, PRECISION);
    *slots =
        beside_factors < wanted * each ? (int)hb_max((int64_t)(beside_factors / each), 1) : wanted;
    MPI_Allreduce(MPI_IN_PLACE, slots, 1, MPI_INT, MPI_MIN, context->comm);
    if (!f->passage)
        f->passage = hb_fields_create(f->matrix.grid, PRECISION, 1);
    if (!f->passage)
        return HB_NO_MEMORY;
    return *slots > f->slot_count ? create_slots(f, *slots) : HB_OK;
}

// Where this rank's values of a slot are prepared: in the slot itself, if it has them all.
static number *own_values(const factors *f, int slot) {
    const hb_layout *const g = &f->matrix.grid->layout;
    const bool whole = context_of(f)->rank == HOST && (size_t)(g->nx * g->nz) == unknowns(f);
    return whole ? f->slots + (size_t)slot * unknowns(f) : f->block;
}

static void move_blocks(const factors *f, int slot, bool to_host) {
    const hb_grid *const grid = f->matrix.grid;
    const hb_context *const context = grid->context;
    const int holders = grid->partition.x.parts * grid->partition.z.parts;
    for (int rank = 0; holders > 1 && rank < context->ranks; rank++) {
        const hb_box b = hb_partition_block(&grid->partition, rank);
        if (hb_box_nodes(b) == 0 || (context->rank != HOST && context->rank != rank))
            continue;
        MPI_Request request = MPI_REQUEST_NULL;
        if (context->rank == rank && to_host)
            MPI_Isend(f->block, (int)hb_box_nodes(b), MPI_NUMBER, HOST, 0, context->comm, &request);
        else if (context->rank == rank)
            MPI_Irecv(f->block, (int)hb_box_nodes(b), MPI_NUMBER, HOST, 0, context->comm, &request);
        if (context->rank == HOST) {
            const int64_t nx = grid->layout.global_nx;
            number *const first = f->slots + (size_t)slot * unknowns(f) + b.z0 * nx + b.x0;
            MPI_Datatype rows = MPI_DATATYPE_NULL;
            MPI_Type_vector((int)(b.z1 - b.z0), (int)(b.x1 - b.x0), (int)nx, MPI_NUMBER, &rows);
            MPI_Type_commit(&rows);
            if (to_host)
                MPI_Recv(first, 1, rows, rank, 0, context->comm, MPI_STATUS_IGNORE);
            else
                MPI_Send(first, 1, rows, rank, 0, context->comm);
            MPI_Type_free(&rows);
        }
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    }
}

static void write_slot(const factors *f, int slot, const hb_field *b) {
    const hb_layout *const g = b->layout;
    number *const values = own_values(f, slot);
    hb_enter(context_of(f), HB_PHASE_COARSE);
#pragma omp parallel for num_threads(context_of(f)->team.threads)
    for (int64_t z = 0; z < g->nz; z++)
        for (int64_t x = 0; x < g->nx; x++)
            values[z * g->nx + x] = (number)hb_right_hand_side_at(f->matrix.mirrored, b, x, z);
    move_blocks(f, slot, true);
}

static void read_slot(const factors *f, int slot, const hb_field *u) {
    const hb_layout *const g = u->layout;
    const number *const values = own_values(f, slot);
    hb_enter(context_of(f), HB_PHASE_COARSE);
    move_blocks(f, slot, false);
#pragma omp parallel for num_threads(context_of(f)->team.threads)
    for (int64_t z = 0; z < g->nz; z++)
        for (int64_t x = 0; x < g->nx; x++)
            hb_set(u, x, z, values[z * g->nx + x]);
}

// Lists the nonzeros of the first `count` slots for MUMPS, if they are few. Returns the memory that
// holds the list, or NULL.
static void *list_if_sparse(factors *f, int count) {
    mumps_instance *const id = &f->id;
    const size_t n = unknowns(f);
    const size_t most = (size_t)count * n / SPARSE_BELOW;
    number *const values = malloc(most * (sizeof(number) + sizeof(MUMPS_INT)) +
                                  ((size_t)count + 1) * sizeof(MUMPS_INT));
    if (!values)
        return NULL;
    id->rhs_sparse = (void *)values;
    id->irhs_sparse = (MUMPS_INT *)(values + most);
    id->irhs_ptr = id->irhs_sparse + most;
    size_t found = 0;
    for (size_t slot = 0; slot < (size_t)count && found < most; slot++) {
        id->irhs_ptr[slot] = (MUMPS_INT)found + 1;
        for (size_t i = 0; i < n && found < most; i++)
            if (f->slots[slot * n + i] != 0) {
                values[found] = f->slots[slot * n + i];
                id->irhs_sparse[found++] = (MUMPS_INT)i + 1;
            }
    }
    id->irhs_ptr[count] = (MUMPS_INT)found + 1;
    id->nz_rhs = (MUMPS_INT)found;
    if (found > 0 && found < most)
        return values;
    free(values);
    return NULL;
}

// MUMPS gives a large number of entries in millions, with a minus. The ranks count equal shares,
// and the way up counts for nothing if it is mostly skipped.
static void count_solve(const factors *f, int count, bool sparse) {
    hb_context *const context = context_of(f);
    const double given = f->id.INFOG(29);
    const double entries = given < 0 ? -1e6 * given : given;
    hb_count(context, (sparse ? 1 : 2) * entries / context->ranks, hb_dense_cost(count, PRECISION));
}

static hb_status run(void *self, int count) {
    enum { DENSE = 0, SPARSE = 1 };
    factors *const f = self;
    hb_enter(context_of(f), HB_PHASE_COARSE);
    const bool host = context_of(f)->rank == HOST;
    void *const list = host ? list_if_sparse(f, count) : NULL;
    int form = list ? SPARSE : DENSE;
    MPI_Bcast(&form, 1, MPI_INT, HOST, context_of(f)->comm);
    count_solve(f, count, form == SPARSE);
    f->id.ICNTL(20) = form;
    f->id.nrhs = count;
    f->id.rhs = host ? (void *)f->slots : NULL;
    call(f, JOB_SOLVE);
    hb_status status = HB_OK;
    for (int tries = 1; status == HB_OK && tries < MOST_TRIES && lacks_workspace(f); tries++) {
        f->id.ICNTL(14) *= 2;
        status = with_entries(f, factorise);
        if (status == HB_OK)
            call(f, JOB_SOLVE);
    }
    free(list);
    return status == HB_OK ? last_status(f) : status;
}

static hb_status solve(void *self, const hb_field *b, const hb_field *x) {
    write_slot(self, 0, b);
    HB_TRY(run(self, 1));
    read_slot(self, 0, x);
    return HB_OK;
}

static const hb_field *field_for(void *self, int slot) {
    (void)slot;
    return ((const factors *)self)->passage;
}

static void put(void *self, int slot) {
    write_slot(self, slot, field_for(self, slot));
}

static const hb_field *get(void *self, int slot) {
    read_slot(self, slot, field_for(self, slot));
    return field_for(self, slot);
}

static const hb_batching BATCHING = {reserve, field_for, put, run, get};
