// The files of traces and of fields that a survey writes as it goes, and takes up again after a
// kill. The functions that give a status are collective.
#ifndef BENCH_SOLVE_OUTPUTS_H
#define BENCH_SOLVE_OUTPUTS_H

#include "bench/solve/partial.h"
#include "bench/solve/traces.h"

#include <complex.h>
#include <limits.h>

typedef struct {
    bool holds_fields;    // or else traces
    size_t done;          // sources
    char draft[PATH_MAX]; // to which every rank writes its part of a field
    partial_file partial; // on the writer alone
} output_file;

typedef struct {
    MPI_Comm comm;
    bool is_writer; // the first rank, which keeps the folders
    const solve_case *asked;
    size_t sources;
    output_file files[2];
    size_t count;
    trace_table traces; // on the writer alone
} outputs;

// Finds out, before long work, whether every file that the case names could be written, and reads
// what an earlier run has left. The case must outlive the outputs.
hb_status outputs_open(outputs *o, MPI_Comm comm, const solve_case *c, hb_message *message);

// The next three each refuse kept work that differs in what is known by then, and leave it as it
// is. A method that the settings leave open is that of the kept work, or else the soonest.
hb_status outputs_settle_method(outputs *o, solve_case *c, hb_message *message);

// A medium_inspector, whose `data` is the outputs.
hb_status outputs_expect_medium(void *data, const hb_problem_3d *problem, hb_message *message);

// After this, sources may be added.
hb_status outputs_begin(outputs *o, hb_absorbing_layer layer, hb_message *message);

// The sources that every file has.
size_t outputs_done(const outputs *o);

// Adds the first `count` of those to the outcome, of which only the writer's gets their results.
void outputs_recall(const outputs *o, size_t count, outcome *earlier);

// In quotes, for a message of the writer's.
const char *outputs_folders(const outputs *o);

// Adds a source to each file that lacks it. `u` is on this rank's block.
hb_status outputs_add(outputs *o, size_t source, const source_result *result,
                      const double complex *u, const double complex *gather, hb_message *message);

// Puts the finished files in place.
hb_status outputs_finish(outputs *o, hb_message *message);

// Removes the folders that hold no work any more. The outputs may be all zero.
void outputs_close(outputs *o);

#endif
