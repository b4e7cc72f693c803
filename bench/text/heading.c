// The names of a table's columns.
#include "bench/text/heading.h"

#include "bench/text/record.h"

#include <string.h>

const char X_WORDS[] = "x distance dist offset position";
const char Z_WORDS[] = "z depth tvd y";

// Between marks a name may have spaces. Without them, a unit in brackets belongs to the word
// before.
static list names_in(const char *line) {
    const char *const text = replaced(canonical(line), "\"", "");
    if (strpbrk(text, ",;|\t"))
        return split(text, ",;|\t");
    const list pieces = split(text, " ");
    list names = {0};
    for (size_t i = 0; i < pieces.count; i++) {
        if (i > 0 && strchr("([", pieces.items[i][0]) && !strchr("([", text[0]))
            names.items[names.count - 1] =
                format("%s%s", names.items[names.count - 1], pieces.items[i]);
        else
            list_add(&names, pieces.items[i]);
    }
    return names;
}

static bool are_units(list names) {
    const list first = name_parts(names.items[0]);
    return first.count > 0 && list_has(split("m km ft feet meters metres", " "), first.items[0]);
}

static list heading_among(list lines, size_t columns) {
    for (size_t i = lines.count; i-- > 0;) {
        const list names = names_in(lines.items[i]);
        if (names.count != columns || columns == 0)
            continue;
        const list before = i > 0 ? names_in(lines.items[i - 1]) : (list){0};
        if (before.count != columns || !are_units(names))
            return names;
        for (size_t j = 0; j < columns; j++)
            before.items[j] = format("%s(%s)", before.items[j], names.items[j]);
        return before;
    }
    return (list){0};
}

list find_heading(list titles, list comments, int64_t columns) {
    const list from_titles = heading_among(titles, (size_t)columns);
    const list found =
        from_titles.count > 0 ? from_titles : heading_among(comments, (size_t)columns);
    const list lines = titles.count > 0 ? titles : comments;
    return found.count > 0 || lines.count == 0 ? found : names_in(lines.items[lines.count - 1]);
}

list name_parts(const char *name) {
    return split(canonical(name), " \t_-.,;:|()[]/\"");
}

int64_t column_matching(list heading, const char *words,
                        bool (*matches)(const char *name, const char *word)) {
    const list wanted = split(words, " ");
    for (size_t word = 0; word < wanted.count; word++)
        for (size_t i = 0; i < heading.count; i++)
            if (matches(heading.items[i], wanted.items[word]))
                return (int64_t)i;
    return -1;
}

static bool has_word(const char *name, const char *word) {
    return list_has(name_parts(name), word);
}

int64_t column_with(list heading, const char *words) {
    return column_matching(heading, words, has_word);
}
