// The library from C++: std::complex arrays, a guess, and a preconditioner. Prints the iterations.
#include <helmbench.h>

#include <cstdio>
#include <vector>

using number = std::complex<double>;

constexpr int SIDE = 17;
constexpr int NODES = SIDE * SIDE;

static int solve_exactly(void *inner, const number *r, number *z) {
    hb_statistics statistics;
    hb_message message;
    return hb_solve(static_cast<hb_solver *>(inner), r, z, &statistics, &message);
}

static hb_status solve_twice(const hb_problem &problem, const hb_options &options,
                             hb_message *message) {
    std::vector<number> b(NODES);
    std::vector<number> u(NODES);
    b[NODES / 2] = number(0, 1);
    hb_solver *solver = nullptr;
    hb_statistics first = {};
    hb_statistics again = {};
    hb_status status = hb_solver_create(MPI_COMM_SELF, &problem, &options, &solver, message);
    if (status == HB_OK)
        status = hb_solve(solver, b.data(), u.data(), &first, message);
    if (status == HB_OK)
        status = hb_solve_from(solver, b.data(), u.data(), u.data(), &again, message);
    std::printf("%d, then %d\n", first.iterations, again.iterations);
    hb_solver_free(solver);
    return status;
}

int main() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    const std::vector<double> k(NODES, 0.5);
    hb_problem problem = {};
    problem.nx = problem.nz = problem.block.nx = problem.block.nz = SIDE;
    problem.spacing = 1;
    problem.wavenumber = k.data();
    hb_options options = {};
    options.tol = 1e-10;
    hb_solver *inner = nullptr;
    hb_message message;
    hb_status status = hb_solver_create(MPI_COMM_SELF, &problem, &options, &inner, &message);
    options.tol = 1e-6;
    options.precondition = hb_preconditioner_from<solve_exactly>;
    options.precondition_data = inner;
    if (status == HB_OK)
        status = solve_twice(problem, options, &message);
    hb_solver_free(inner);
    MPI_Finalize();
    return status;
}
