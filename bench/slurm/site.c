// What is particular to a cluster.
#include "bench/slurm/site.h"

#include "bench/machine.h"
#include "bench/options.h"
#include "bench/slurm/queue.h"
#include "bench/text/files.h"
#include "bench/text/keyfile.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SLURM_DEFAULT_ARRAY = 1001 };

// A node whose memory is not configured claims 1 MB.
static const double LEAST_REAL_MEMORY = 2e6;

// Stands for a cluster of unknown size. It is finite, as runs must still fit its nodes.
static const double COUNTLESS_CORES = 1e12;

static const char *const yes_or_no[] = {"yes", "no", NULL};

#define AT(member) offsetof(site, member)

static const option site_keys[] = {
    {"account", VALUE_TEXT, AT(account)},
    {"partition", VALUE_TEXT, AT(partition)},
    {"qos", VALUE_TEXT, AT(qos)},
    {"constraint", VALUE_TEXT, AT(constraint)},
    {"time", VALUE_TEXT, AT(time)},
    {"memory", VALUE_TEXT, AT(memory)},
    {"modules", VALUE_TEXT, AT(modules)},
    {"launcher", VALUE_TEXT, AT(launcher)},
    {"exclusive", VALUE_TEXT, AT(exclusive), .choices = NAMES_OF(yes_or_no)},
    {"cores-per-node", VALUE_COUNT, AT(cores_per_node)},
    {"max-nodes", VALUE_COUNT, AT(max_nodes)},
    {"max-array-size", VALUE_COUNT, AT(max_array_size)},
    {"throttle", VALUE_COUNT, AT(throttle)},
    {.name = NULL},
};

static hb_status set_line(const keyline *line, site *s, list *seen, hb_message *message) {
    if (line->keys.count != 1)
        return REFUSE(message, "a site file has one 'key = value' on each line");
    const option *const key =
        choose_named(NAMES(site_keys), "key", replaced(line->keys.items[0], " ", "-"), message);
    if (!key)
        return HB_BAD_INPUT;
    if (list_has(*seen, key->name))
        return REFUSE(message, "'%s' is set twice; remove one", key->name);
    list_add(seen, key->name);
    if (!*line->whole)
        return HB_OK;
    TRY(option_set(key, line->whole, s, message));
    if (s->time[strspn(s->time, "0123456789:-")])
        return REFUSE(message, "'%.64s' is not a time for Slurm; write it as 01:30:00", s->time);
    const list words = split(s->launcher, " ");
    const char *const program = words.count ? stem_of(words.items[0]) : "";
    if (!equal(program, "srun") && !equal(program, "mpirun") && !equal(program, "mpiexec"))
        return REFUSE(message, "the launcher is '%.64s'; give srun or mpirun, with any options",
                      s->launcher);
    return HB_OK;
}

hb_status site_parse(const char *path, const char *text, site *s, hb_message *message) {
    *s = (site){.time = "01:00:00", .modules = "", .launcher = "srun", .exclusive = "yes"};
    keyfile file;
    list seen = {0};
    TRY(keyfile_parse(path, text, &file, message));
    for (const keyline *line = file.lines; line < file.lines + file.count; line++)
        if (set_line(line, s, &seen, message) != HB_OK)
            return REFUSE(message, "%s: %s", line->origin, replaced(message->text, "--", ""));
    return HB_OK;
}

// The number after `name` in the text of `scontrol show config`, or `otherwise`.
static long configured(const char *config, const char *name, long otherwise) {
    const char *const found = strstr(config, name);
    return found ? strtol(found + strlen(name) + strspn(found + strlen(name), " ="), NULL, 10)
                 : otherwise;
}

static hb_status ask_about_nodes(site *s, hb_message *message) {
    // It prints a line with these for each kind of node.
    enum { PARTITION, NODES, SOCKETS, SOCKET_CORES, MEBIBYTES, FACTS };
    list words = split("sinfo --noheader --exact --format=%P|%D|%X|%Y|%m", " ");
    if (s->partition)
        list_add(&words, format("--partition=%s", s->partition));
    const char *answer = "";
    TRY(ask_slurm(words, &answer, message));
    const list lines = split(answer, "\n");
    long nodes = 0;
    long least_cores = 0;
    for (size_t i = 0; i < lines.count; i++) {
        const list facts = split(lines.items[i], "|");
        if (facts.count != FACTS || (!s->partition && !ends_with(facts.items[PARTITION], "*")))
            continue;
        const long cores =
            strtol(facts.items[SOCKETS], NULL, 10) * strtol(facts.items[SOCKET_CORES], NULL, 10);
        least_cores = nodes == 0 || cores < least_cores ? cores : least_cores;
        nodes += strtol(facts.items[NODES], NULL, 10);
        s->node_memory = fmax(s->node_memory, 1048576 * strtod(facts.items[MEBIBYTES], NULL));
    }
    if (nodes == 0)
        return REFUSE(
            message, "Slurm has no %s; set 'partition' in the site file to one that sinfo lists",
            s->partition ? format("partition '%.64s'", s->partition) : "default partition");
    s->cores_per_node = s->cores_per_node ? s->cores_per_node : (int)least_cores;
    s->max_nodes = s->max_nodes ? s->max_nodes : (int)nodes;
    return HB_OK;
}

hb_status site_ask_slurm(site *s, hb_message *message) {
    const char *config = "";
    hb_status status = ask_slurm(split("scontrol show config", " "), &config, message);
    if (status == HB_OK)
        status = ask_about_nodes(s, message);
    const long size = configured(config, "MaxArraySize",
                                 s->max_array_size ? s->max_array_size : SLURM_DEFAULT_ARRAY);
    const long limit = hb_min(size, configured(config, "max_array_tasks", size));
    if (limit < 1)
        status = REFUSE(
            message, "job arrays are switched off on this cluster; use 'helmbench run' in a job");
    s->max_array_size =
        (int)hb_max(hb_min(s->max_array_size ? s->max_array_size : limit, limit), 1);
    s->cores_per_node = s->cores_per_node ? s->cores_per_node : available_cores();
    return status;
}

resources site_resources(const site *s) {
    return (resources){s->cores_per_node,
                       s->max_nodes ? (double)s->max_nodes * s->cores_per_node : COUNTLESS_CORES,
                       s->node_memory > LEAST_REAL_MEMORY ? s->node_memory : (double)INFINITY};
}
