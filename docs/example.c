// Solves for two point sources in a medium whose wavenumber falls with depth.
//
//   mpicc example.c $(pkg-config --cflags --libs helmbench) && mpirun -np 2 ./a.out
#include <helmbench.h>

#include <complex.h>
#include <stdio.h>
#include <stdlib.h>

static hb_status solve_both(hb_problem *problem, double *k, double complex *u,
                            hb_message *message) {
    const hb_block b = problem->block;
    for (int64_t z = 0; z < b.nz; z++)
        for (int64_t x = 0; x < b.nx; x++)
            k[z * b.nx + x] = 120 - 0.3 * (double)(b.z0 + z);
    problem->wavenumber = k;

    hb_solver *solver = NULL;
    hb_status status =
        hb_solver_create(MPI_COMM_WORLD, problem, &(hb_options){.tol = 1e-8}, &solver, message);
    for (int64_t source = 64; status == HB_OK && source <= 128; source += 64) {
        for (int64_t i = 0; i < b.nx * b.nz; i++)
            u[i] = b.x0 + i % b.nx == source && b.z0 + i / b.nx == 0;
        hb_statistics statistics;
        status = hb_solve(solver, u, u, &statistics, message);
        if (status == HB_OK && b.x0 == 0 && b.z0 == 0)
            printf("%s in %d iterations, residual %.1e\n", hb_stop_name(statistics.stop),
                   statistics.iterations, statistics.residual);
    }
    hb_solver_free(solver);
    return status;
}

int main(void) {
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &(int){0});
    hb_problem problem = {.nx = 257, .nz = 129, .spacing = 1.0 / 256, .boundary = HB_SOMMERFELD};
    hb_message message;
    hb_status status =
        hb_decompose(MPI_COMM_WORLD, problem.nx, problem.nz, &problem.block, &message);
    if (status == HB_OK) {
        const size_t nodes = (size_t)(problem.block.nx * problem.block.nz);
        double *const k = malloc(nodes * sizeof *k);
        double complex *const u = malloc(nodes * sizeof *u);
        if (k && u)
            status = solve_both(&problem, k, u, &message);
        else
            MPI_Abort(MPI_COMM_WORLD, 1);
        free(k);
        free(u);
    }
    if (status != HB_OK)
        fprintf(stderr, "%s\n", message.text);
    MPI_Finalize();
    return status != HB_OK;
}
