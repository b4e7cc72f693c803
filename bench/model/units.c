// Units of length and of velocity, however they are spelled.
#include "bench/model/units.h"

#include "bench/text/record.h"

#include <string.h>

static const struct {
    const char *spellings;
    double metres;
} lengths[] = {{"m meter meters metre metres", 1},
               {"km kilometer kilometers kilometre kilometres", 1000},
               {"cm centimeter centimeters centimetre centimetres", 0.01},
               {"mm millimeter millimeters millimetre millimetres", 0.001},
               {"ft foot feet", 0.3048},
               {"kft kilofoot kilofeet", 304.8}};

static list words_in(const char *unit) {
    return split(replaced(canonical(unit), " per ", "/"), " /_.*()[]");
}

static bool is_seconds(const char *word) {
    return list_has(split("s sec second seconds s-1 s^-1", " "), word);
}

double metres_in(const char *unit) {
    const list words = words_in(unit);
    for (size_t i = 0; words.count == 1 && i < sizeof lengths / sizeof *lengths; i++)
        if (list_has(split(lengths[i].spellings, " "), words.items[0]))
            return lengths[i].metres;
    return 0;
}

double m_s_in(const char *unit) {
    const list words = words_in(unit);
    if (words.count == 1 && ends_with(words.items[0], "ps")) // as in mps and ftps
        return equal(words.items[0], "fps")
                   ? metres_in("ft")
                   : metres_in(trimmed(words.items[0], strlen(words.items[0]) - 2));
    return words.count == 2 && is_seconds(words.items[1]) ? metres_in(words.items[0]) : 0;
}

bool is_slowness(const char *unit) {
    const list words = split(canonical(unit), " /_*^2()[]");
    return words.count == 2 && metres_in(words.items[1]) > 0 &&
           (is_seconds(words.items[0]) || list_has(split("ms us", " "), words.items[0]));
}

const char *unit_in_name(const char *name) {
    const char *const rest = name + strcspn(name, "([_/");
    return *rest ? rest + 1 : NULL;
}
