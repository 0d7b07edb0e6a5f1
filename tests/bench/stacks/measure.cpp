// bench_stacks SOLVER COUNT ORDER: prints the best time for a stack of noise, with vectors, and the
// peak of resident memory in bytes. The solvers are those in main().
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <string>
#include <vector>

#include <Eigen/Eigenvalues>
#include <blockjacobi/task.h>

namespace
{

struct stack {
    size_t count, n;
    bool is_complex;
    std::vector<double> entries;
};

// Hermitian noise. With a shift of 3 n it is positive definite.
stack noise(size_t count, size_t n, bool is_complex, double shift)
{
    std::mt19937_64 random(shift > 0 ? 2 : 1);
    std::uniform_real_distribution<double> uniform(-1, 1);
    size_t parts = is_complex ? 2 : 1;
    stack s{count, n, is_complex, std::vector<double>(count * n * n * parts)};
    for (double *a = s.entries.data(); count--; a += n * n * parts)
        for (size_t c = 0; c < n; c++)
            for (size_t r = 0; r <= c; r++) {
                double *upper = a + (r + c * n) * parts, *lower = a + (c + r * n) * parts;
                upper[0] = lower[0] = uniform(random) + (r == c ? shift : 0);
                if (is_complex && r < c)
                    lower[1] = -(upper[1] = uniform(random));
            }
    return s;
}

void give(bj_task *task, bj_role role, const stack &s)
{
    bj_task_set_matrix(task, role, s.is_complex ? BJ_COMPLEX : BJ_REAL, BJ_BY_ROWS, s.n, s.n, 0,
                       s.entries.data());
    bj_task_set_stack(task, role, s.count);
}

bool solve_ours(const std::string &solver, const stack &a, const stack &b)
{
    bj_task *task = bj_task_create();
    give(task, BJ_A, a);
    if (b.count)
        give(task, BJ_B, b);
    bj_task_set_kind(task, solver == "svd" ? BJ_SVD : BJ_SYMMETRIC);
    if (solver == "ordinary") // The tuned path takes no interval.
        bj_task_set_interval(task, -HUGE_VAL, INFINITY);
    bj_answer *answer = nullptr;
    bool solved = !bj_task_solve(task, &answer, nullptr) && !bj_answer_error_at(answer, 0);
    bj_answer_free(answer);
    bj_task_free(task);
    return solved;
}

template <int n> bool solve_by_eigen(const stack &a, bool closed_form)
{
    using matrix = Eigen::Matrix<double, n, n>;
    auto count = static_cast<Eigen::Index>(a.count);
    Eigen::MatrixXd values(n, count), vectors(n * n, count);
#pragma omp parallel for
    for (Eigen::Index k = 0; k < count; k++) {
        Eigen::SelfAdjointEigenSolver<matrix> solver;
        matrix member = Eigen::Map<const matrix>(a.entries.data() + k * n * n);
        closed_form ? solver.computeDirect(member) : solver.compute(member);
        values.col(k) = solver.eigenvalues();
        vectors.col(k) = solver.eigenvectors().reshaped();
    }
    return std::isfinite(values(0, count - 1) + vectors(0, count - 1));
}

bool solve(const std::string &solver, const stack &a, const stack &b)
{
    if (solver != "eigen" && solver != "eigen-direct")
        return solve_ours(solver, a, b);
    return a.n == 3   ? solve_by_eigen<3>(a, solver == "eigen-direct")
           : a.n == 8 ? solve_by_eigen<8>(a, false)
                      : a.n == 32 && solve_by_eigen<32>(a, false);
}

} // namespace

int main(int argc, char **argv)
{
    const std::vector<std::string> solvers = {"real",     "complex", "pair",        "svd",
                                              "ordinary", "eigen",   "eigen-direct"};
    if (argc != 4 || !std::count(solvers.begin(), solvers.end(), argv[1]))
        return 2;
    std::string solver = argv[1];
    size_t count = std::strtoul(argv[2], nullptr, 10), n = std::strtoul(argv[3], nullptr, 10);
    stack a = noise(count, n, solver == "complex", 0);
    stack b = noise(solver == "pair" ? count : 0, n, false, 3 * static_cast<double>(n));
    double best = INFINITY, total = 0;
    for (int turn = 0; turn < 9 && total < 1; turn++) {
        auto start = std::chrono::steady_clock::now();
        if (!solve(solver, a, b))
            return 1;
        std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
        best = std::min(best, seconds.count());
        total += seconds.count();
    }
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    std::printf("%.6f %ld\n", best, usage.ru_maxrss * 1024);
}
