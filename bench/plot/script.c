// Writing values into a gnuplot script.
#include "bench/plot/script.h"

#include <ctype.h>
#include <string.h>

// gnuplot 6 reads three digits of an octal escape, and gnuplot 5 a fourth if the first is 0. So a
// digit that follows an escape is escaped too.
const char *gnuplot_string(const char *text) {
    buffer b;
    FILE *const out = buffer_open(&b);
    bool escaped = false;
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        escaped = strchr("\"'`@\\", *c) || (escaped && isdigit(*c));
        if (escaped)
            fprintf(out, "\\%03o", *c);
        else
            fputc(iscntrl(*c) ? ' ' : *c, out);
    }
    return format("\"%s\"", buffer_close(&b));
}

void write_labels(FILE *out, const char *name, list labels) {
    fprintf(out, "array %s[%zu]\n", name, labels.count);
    for (size_t i = 0; i < labels.count; i++)
        fprintf(out, "%s[%zu] = %s\n", name, i + 1, gnuplot_string(labels.items[i]));
}

void write_numbers(FILE *out, const char *name, list numbers) {
    fprintf(out, "array %s[%zu] = [%s]\n", name, numbers.count, join(numbers, ", "));
}

void write_wrapped(FILE *out, const char *name, list paragraphs, size_t letters) {
    list lines = {0};
    for (size_t i = 0; i < paragraphs.count; i++)
        list_extend(&lines, wrapped(paragraphs.items[i], letters));
    write_labels(out, name, lines);
}
