// Looking up a name in a table.
#include "solver/support/names.h"

#include <strings.h>

static const void *row_at(hb_names names, size_t index) {
    return (const char *)names.rows + index * names.row_bytes;
}

const char *hb_name_at(hb_names names, size_t index) {
    return *(const char *const *)row_at(names, index);
}

size_t hb_index_of(hb_names names, const char *word) {
    size_t i = 0;
    while (hb_name_at(names, i) && strcasecmp(hb_name_at(names, i), word) != 0)
        i++;
    return i;
}

const void *hb_find(hb_names names, const char *word) {
    const size_t i = hb_index_of(names, word);
    return hb_name_at(names, i) ? row_at(names, i) : NULL;
}

const void *hb_choose(hb_names names, const char *option, const char *word, hb_message *message) {
    const void *const found = hb_find(names, word);
    if (found)
        return found;
    hb_say(message, "unknown `%s` '%.64s'; the choices are ", option, word);
    for (size_t i = 0; hb_name_at(names, i); i++)
        hb_say_more(message, "%s%s", i ? ", " : "", hb_name_at(names, i));
    return NULL;
}
