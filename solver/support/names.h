// Looking up a name in a table.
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

// Its index, or else that of the last row.
size_t hb_index_of(hb_names names, const char *word);

// Like hb_find, but a miss leaves a message with the choices for that member of hb_options.
const void *hb_choose(hb_names names, const char *option, const char *word, hb_message *message);

#endif
