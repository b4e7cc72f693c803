// Units of length, of velocity and of slowness, however they are spelled.
#include "bench/model/units.h"

#include "bench/text/heading.h"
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
    return is_one_of(word, "s sec second seconds s-1 s^-1");
}

double metres_in(const char *unit) {
    const list words = words_in(unit);
    for (size_t i = 0; words.count == 1 && i < sizeof lengths / sizeof *lengths; i++)
        if (is_one_of(words.items[0], lengths[i].spellings))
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

const char *quantity_name(quantity q) {
    static const char *const names[] = {"velocity", "slowness", "squared slowness"};
    return names[q];
}

static double seconds_in(const char *word) {
    return is_seconds(word) ? 1 : equal(word, "ms") ? 1e-3 : equal(word, "us") ? 1e-6 : 0;
}

// A square is written as s2/km2, s^2/km^2 or (s/km)^2.
sample_unit sample_unit_of(const char *unit) {
    const char *const text = replaced(replaced(canonical(unit), "\xc2\xb2", "2"), "^", "");
    const list words = split(text, " /_*2()[]");
    const char *const slash = strchr(text, '/');
    if (!slash || words.count != 2 || seconds_in(words.items[0]) == 0)
        return (sample_unit){OF_VELOCITY, m_s_in(unit)};
    const bool time_is_squared =
        strchr(text, '2') && (strchr(text, '2') < slash || strstr(slash, ")2"));
    const bool length_is_squared = strchr(slash, '2');
    if (time_is_squared != length_is_squared || metres_in(words.items[1]) == 0)
        return (sample_unit){OF_VELOCITY, 0};
    return (sample_unit){time_is_squared ? OF_SQUARED_SLOWNESS : OF_SLOWNESS,
                         metres_in(words.items[1]) / seconds_in(words.items[0])};
}

bool is_time(const char *unit) {
    return is_seconds(canonical(unit)) || is_one_of(canonical(unit), "ms msec time twt");
}

// How many of the words, from this one on, make a unit of velocity.
static size_t velocity_words(list words, size_t at) {
    if (at + 1 < words.count && metres_in(words.items[at]) > 0 && is_seconds(words.items[at + 1]))
        return 2;
    return m_s_in(words.items[at]) > 0;
}

named_units units_in(const char *text) {
    const list words = name_parts(text);
    named_units found = {0};
    for (size_t i = 0; i < words.count; i += velocity_words(words, i) == 2 ? 2 : 1) {
        if (velocity_words(words, i))
            found.velocity = join((list){words.items + i, velocity_words(words, i)}, "/");
        else if (metres_in(words.items[i]) > 0 && (!found.length || metres_in(found.length) == 1))
            found.length = words.items[i];
        else if (is_time(words.items[i]))
            found.time = words.items[i];
    }
    return found;
}

const char *without_units(const char *name) {
    const list words = name_parts(name);
    list rest = {0};
    for (size_t i = 0; i < words.count; i += velocity_words(words, i) == 2 ? 2 : 1)
        if (!velocity_words(words, i) && metres_in(words.items[i]) == 0)
            list_add(&rest, words.items[i]);
    return join(rest, "");
}
