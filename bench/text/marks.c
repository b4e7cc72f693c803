// Whether the commas and points within a table's numbers stand for decimals or for thousands.
#include "bench/text/marks.h"

#include <string.h>

static bool may_have_thousands_mark(const char *number, char mark) {
    static const char DIGITS[] = "0123456789";
    const size_t before = strspn(number, DIGITS);
    return before >= 1 && before <= 3 && *number != '0' && number[before] == mark &&
           strspn(number + before + 1, DIGITS) == 3 && !number[before + 4];
}

static void note_mark(mark_use *use, char mark, const char *number, int line) {
    if (!strchr(number, mark))
        return;
    if (!may_have_thousands_mark(number, mark)) {
        use->is_decimal = true;
    } else if (!use->ambiguous) {
        use->ambiguous = format("%s", number);
        use->line = line;
    }
}

void note_marks(number_marks *marks, const char *number, char separator, int line) {
    note_mark(&marks->comma, ',', number, line);
    note_mark(&marks->point, '.', number, line);
    marks->semicolons = marks->semicolons || separator == ';';
}

hb_status check_marks(const char *path, const number_marks *marks, hb_message *message) {
    const mark_use *open = NULL;
    if (marks->comma.ambiguous && !marks->comma.is_decimal)
        open = &marks->comma;
    else if (marks->comma.is_decimal || (marks->semicolons && !marks->point.is_decimal))
        open = &marks->point;
    if (!open || !open->ambiguous)
        return HB_OK;
    return REFUSE(message,
                  "%s:%d: the mark in '%s' may stand for thousands or for decimals; drop it, or "
                  "give other than three decimals",
                  path, open->line, open->ambiguous);
}
