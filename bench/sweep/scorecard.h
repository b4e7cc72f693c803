// The score of a machine, from the rows of jobs/score.sweep or jobs/score-3d.sweep, and whether it
// is valid.
#ifndef BENCH_SWEEP_SCORECARD_H
#define BENCH_SWEEP_SCORECARD_H

#include "bench/results/table.h"

// One method at one size. Rates are in unknowns a second, from the median times, or NaN.
typedef struct {
    const char *method;
    double per_core;
    result_table repeats; // those that are trusted
    double rate, rate_with_setup;
    double noise;                     // of the solve's time
    double least_rate, greatest_rate; // at the ends of that time's interval
} rating;

typedef struct {
    result_row first; // which tells the version, the ranks, the threads and the machine
    rating *ratings;
    size_t count;
    rating overall; // the geometric mean of the methods at the largest size
    double memory_gbs;
    list faults; // why it is not valid
} scorecard;

typedef struct {
    scorecard *items;
    size_t count;
} scorecards;

// One for each folder, version and ranks x threads among the rows that are the score's.
scorecards scorecards_of(result_table rows);

// Whether no rated case is noisy. Even a small one that is tells of a machine with other work.
bool score_has_settled(const scorecard *card);

// "VALID: 12.3 million unknowns/s ..."; a range, if it has not settled; or "NOT VALID".
const char *score_headline(const scorecard *card);

// The machine, the version, and the memory's bandwidth.
const char *score_conditions(const scorecard *card);

list rating_headings(void);
list rating_cells(const rating *r);

// These take the scorecards of the rows, which may have none.
void print_scores(result_table rows);
bool scores_are_valid(result_table rows);

#endif
