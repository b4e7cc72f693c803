// Making errors, passing them up, and agreeing on them across ranks.
#include "solver/support/status.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void hb_say(hb_message *message, const char *format, ...) {
    hb_message fresh = {{0}};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.text, sizeof fresh.text, format, arguments);
    va_end(arguments);
    *message = fresh;
}

void hb_say_more(hb_message *message, const char *format, ...) {
    hb_message longer = *message;
    const size_t used = strlen(longer.text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(longer.text + used, sizeof longer.text - used, format, arguments);
    va_end(arguments);
    *message = longer;
}

hb_status hb_agree(MPI_Comm comm, hb_status mine, hb_message *message) {
    if (comm == MPI_COMM_NULL)
        return mine;
    int first = INT_MAX;
    if (mine != HB_OK)
        MPI_Comm_rank(comm, &first);
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm);
    if (first == INT_MAX)
        return HB_OK;
    int status = (int)mine;
    MPI_Bcast(&status, 1, MPI_INT, first, comm);
    MPI_Bcast(message->text, (int)sizeof message->text, MPI_CHAR, first, comm);
    return (hb_status)status;
}

int hb_first_difference(MPI_Comm comm, const double *values, int count) {
    double first_ranks[count];
    memcpy(first_ranks, values, sizeof first_ranks);
    MPI_Bcast(first_ranks, count, MPI_DOUBLE, 0, comm);
    int index = 0;
    while (index < count && values[index] == first_ranks[index])
        index++;
    MPI_Allreduce(MPI_IN_PLACE, &index, 1, MPI_INT, MPI_MIN, comm);
    return index;
}
