// Named text values.
#include "bench/text/record.h"

#include "bench/text/number.h"

#include <ctype.h>
#include <math.h>

void record_set(record *r, const char *name, const char *value) {
    const size_t i = list_intern(&r->names, name);
    if (i == r->values.count)
        list_add(&r->values, value);
    r->values.items[i] = value;
}

const char *record_get(const record *r, const char *name) {
    for (size_t i = 0; i < r->names.count; i++)
        if (equal(r->names.items[i], name))
            return r->values.items[i];
    return "";
}

double record_number(const record *r, const char *name) {
    double value = 0;
    return parse_number(record_get(r, name), &value) ? value : NAN;
}

const char *canonical(const char *value) {
    double number = 0;
    if (parse_number(value, &number))
        return number_text(number);
    char *const lower = format("%s", value);
    for (char *c = lower; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    return lower;
}
