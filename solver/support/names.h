// Looking up a user's word in a table.
#ifndef HB_SUPPORT_NAMES_H
#define HB_SUPPORT_NAMES_H

#include "solver/support/status.h"

// Any array whose rows begin with a name, and whose last row's name is NULL.
typedef struct {
    const void *rows;
    size_t row_bytes;
} hb_names;

// An initialiser, and a value.
#define HB_NAMES_OF(table)                                                                         \
    { (table), sizeof *(table) }
#define HB_NAMES(table) ((hb_names)HB_NAMES_OF(table))

const char *hb_name_at(hb_names names, size_t index);

// The row called `word`, in any letter case, or NULL.
const void *hb_find(hb_names names, const char *word);

// The name that takes the fewest edits to reach from `word`.
const char *hb_nearest(hb_names names, const char *word);

// Adds the names to a message, with commas between.
void hb_say_names(hb_message *message, hb_names names);

// Like hb_find, but a miss leaves a message on the unknown `what`, with the choices.
const void *hb_choose(hb_names names, const char *what, const char *word, hb_message *message);

#endif
