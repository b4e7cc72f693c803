// Options described by tables: parsing, help text and canonical values all read the same rows.
#ifndef BENCH_OPTIONS_H
#define BENCH_OPTIONS_H

#include "bench/model/problems.h"
#include "bench/text/names.h"
#include "bench/text/strings.h"

typedef struct {
    location *items;
    size_t count;
} points;

// The type that an option's value is stored as. Zero always means "not given".
typedef enum {
    OPTION_FLAG,   // bool
    OPTION_TEXT,   // const char *; one of `choices`, if it has any
    OPTION_COUNT,  // int, at least 1
    OPTION_REAL,   // double, positive
    OPTION_SIZE,   // hb_size, as NXxNZ
    OPTION_POINTS, // points, as X,Z; repeating the option adds to them
    OPTION_SHIFT   // hb_shift, as RE+IMi
} option_kind;

typedef struct {
    const char *name;
    option_kind kind;
    size_t offset; // in the command's settings
    const char *placeholder, *help;
    name_table choices;
    bool library_choices; // they are those of the member of hb_options with the same name
} option;

hb_status option_set(const option *o, const char *text, void *settings, hb_message *message);

// The value as option_set would take it, or "" if it is not given.
const char *option_text(const option *o, const void *settings);

// The option's name as a CSV column.
const char *option_column(const option *o);

typedef struct {
    const char *name;
    const char *operands, *summary;
    const option *options[2]; // tables that end with a NULL name
    size_t least_operands, most_operands;
    // `arguments` are those after the command's name.
    hb_status (*run)(list arguments, hb_message *message);
    bool parallel; // whether it runs under MPI
} command;

// Stores the options in `settings`, and collects the other arguments.
hb_status command_parse(const command *c, list arguments, void *settings, list *operands,
                        hb_message *message);

void command_help(const command *c, FILE *out);

#endif
