// Making errors, passing them up, and agreeing on them across ranks.
#ifndef HB_SUPPORT_STATUS_H
#define HB_SUPPORT_STATUS_H

#include "solver/helmbench.h"

#include <stdbool.h>

#define HB_TRY(call)                                                                               \
    do {                                                                                           \
        const hb_status hb_try_status = (call);                                                    \
        if (hb_try_status != HB_OK)                                                                \
            return hb_try_status;                                                                  \
    } while (0)

#define HB_PRINTF(at) __attribute__((format(printf, at, (at) + 1)))

// Replaces the message, or adds to its end. The arguments may include its own text.
HB_PRINTF(2) void hb_say(hb_message *message, const char *format, ...);
HB_PRINTF(2) void hb_say_more(hb_message *message, const char *format, ...);

// Adds a warning to any that the message holds.
#define hb_warn(message, ...)                                                                      \
    (hb_say_more(message, "%s", *(message)->text ? ". Also, " : ""),                               \
     hb_say_more(message, __VA_ARGS__))

// Sets the message and gives the status.
#define HB_FAIL(message, status, ...) (hb_say(message, __VA_ARGS__), (status))
#define HB_REFUSE(message, ...) HB_FAIL(message, HB_BAD_INPUT, __VA_ARGS__)

// hb_agree, in a form that shows static analysis that a local failure is never lost.
static inline hb_status hb_all_ok(MPI_Comm comm, hb_status mine, hb_message *message) {
    const hb_status agreed = hb_agree(comm, mine, message);
    return agreed != HB_OK ? agreed : mine;
}

// The index of the first value that is not the same on all ranks, or `count`. Collective.
int hb_first_difference(MPI_Comm comm, const double *values, int count);

#endif
