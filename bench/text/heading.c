// The names of a table's columns.
#include "bench/text/heading.h"

#include "bench/text/record.h"

#include <string.h>

const char X_WORDS[] = "x distance dist offset position";
const char Z_WORDS[] = "z depth tvd y";
const char HEIGHT_WORDS[] = "elevation elev height altitude";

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

// As many as there are columns, if that can be had by counting the empty ones too.
static list names_for(const char *line, size_t columns) {
    const list names = names_in(line);
    const char *at = replaced(canonical(line), "\"", "");
    list all = {0};
    for (; names.count > 0 && *at; at += *at != '\0') {
        const size_t length = strcspn(at, ",;|\t");
        list_add(&all, trimmed(at, length));
        at += length;
    }
    return names.count != columns && all.count == columns ? all : names;
}

// A column of names has no unit, so the first may have none if two others do. A line of dashes says
// that none has.
static bool are_units(list names) {
    const char *const all = join(names, "");
    if (!all[strspn(all, "-= []()")])
        return true;
    size_t count = 0;
    for (size_t i = 0; i < names.count; i++) {
        const list parts = name_parts(names.items[i]);
        if (parts.count > 0 && has_any_word(parts.items[0], "m km ft feet meters metres"))
            count += i == 0 ? 2 : 1;
    }
    return count >= 2;
}

static list heading_among(list lines, size_t columns) {
    for (size_t i = lines.count; i-- > 0;) {
        const list names = names_for(lines.items[i], columns);
        if (names.count != columns || columns == 0)
            continue;
        const list before = i > 0 ? names_for(lines.items[i - 1], columns) : (list){0};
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
    static const char *const FULL_WIDTH_BRACKETS[] = {"\xef\xbc\x88", "\xef\xbc\x89"};
    const char *text = canonical(name);
    for (int i = 0; i < 2; i++)
        if (strstr(text, FULL_WIDTH_BRACKETS[i]))
            text = replaced(text, FULL_WIDTH_BRACKETS[i], " ");
    return split(text, " \t_-.,;:|()[]/\"");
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

bool has_any_word(const char *name, const char *words) {
    return column_with((list){&name, 1}, words) == 0;
}
