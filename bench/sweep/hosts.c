// The nodes that mpirun is given.
#include "bench/sweep/hosts.h"

#include "bench/machine.h"
#include "bench/sweep/launcher.h"
#include "bench/text/files.h"
#include "bench/text/number.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// The word after the first of these options that the launcher has, or NULL.
static const char *value_after(list words, const char *options) {
    for (size_t i = 1; i + 1 < words.count; i++)
        if (list_has(split(options, " "), words.items[i]))
            return words.items[i + 1];
    return NULL;
}

// An entry is "NAME", Open MPI's "NAME slots=N", or MPICH's "NAME:N". Gives 0 slots if it has none.
static hb_status read_entry(const char *entry, const char **name, double *slots,
                            hb_message *message) {
    const char *const plain = replaced(replaced(replaced(entry, "\t", " "), " =", "="), "= ", "=");
    const list words = split(plain, " ");
    const char *number = strchr(words.items[0], ':');
    *name = canonical(trimmed(words.items[0], strcspn(words.items[0], ":")));
    *slots = 0;
    for (size_t i = 1; i < words.count; i++) {
        const char *const key = canonical(trimmed(words.items[i], strcspn(words.items[i], "=")));
        if (list_has(split("slots count cpu", " "), key))
            number = words.items[i] + strlen(key);
    }
    if (!number || (*number && parse_number(number + 1, slots) && *slots >= 1 &&
                    *slots <= LARGEST_COUNT && *slots == floor(*slots)))
        return HB_OK;
    return REFUSE(message,
                  "'%.64s' gives no number of slots; write it as 'node1 slots=48' or 'node1:48'",
                  entry);
}

static bool is_this_machine(const char *name) {
    char own[HOST_NAME_MAX + 1] = "";
    gethostname(own, HOST_NAME_MAX);
    return equal(name, "localhost") || equal(name, "127.0.0.1") ||
           equal(trimmed(name, strcspn(name, ".")), canonical(trimmed(own, strcspn(own, "."))));
}

static hb_status count_hosts(list entries, hosts *found, hb_message *message) {
    list names = {0};
    double *const slots = allocate(entries.count, sizeof *slots);
    int *const mentions = allocate(entries.count, sizeof *mentions); // without slots
    for (size_t i = 0; i < entries.count; i++) {
        const char *const entry = trimmed(entries.items[i], strcspn(entries.items[i], "#"));
        const char *name = "";
        double own = 0;
        if (!*entry)
            continue;
        TRY(read_entry(entry, &name, &own, message));
        const size_t host = list_intern(&names, name);
        slots[host] += own;
        mentions[host] += own == 0;
    }
    *found = (hosts){(int)names.count, LARGEST_COUNT,
                     names.count == 1 && is_this_machine(names.items[0])};
    for (size_t host = 0; host < names.count; host++) {
        const double cores = slots[host] == 0 && mentions[host] == 1 ? available_cores()
                                                                     : slots[host] + mentions[host];
        found->least_cores = (int)fmin(found->least_cores, cores);
    }
    return names.count > 0 ? HB_OK : REFUSE(message, "it names no host; give one on each line");
}

hb_status find_hosts(const char *launcher, hosts *found, hb_message *message) {
    const list words = is_srun(launcher) ? (list){0} : split(launcher, " ");
    const char *const named = value_after(words, "-H -host --host -hosts --hosts");
    const char *const given =
        value_after(words, "-hostfile --hostfile -machinefile --machinefile -f");
    const char *const of_job =
        getenv("PBS_NODEFILE") ? getenv("PBS_NODEFILE") : getenv("LSB_DJOB_HOSTFILE");
    const char *const path = given ? given : of_job;
    *found = (hosts){0};
    if (named)
        return count_hosts(split(named, ","), found, message);
    if (!path || (!given && !file_exists(path)))
        return HB_OK;
    const char *text = "";
    TRY(read_text(path, &text, message));
    if (count_hosts(split(text, "\n"), found, message) != HB_OK)
        return REFUSE(message, "%s: %s", path, message->text);
    return HB_OK;
}
