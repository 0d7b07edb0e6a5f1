/* jacobid. The main thread starts the others, keeps time for them, and takes the signals. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <blockjacobi/solve.h>

#include "api/formats/mat/helper.h"
#include "server/http/server.h"
#include "server/jobs/crew.h"
#include "server/support/clock.h"
#include "server/support/log.h"
#include "server/support/process.h"
#include "server/terminal/terminal.h"

/* How long a balancer gets to notice that this replica is not ready. */
static const double NOTICE_SECONDS = 3;
/* How long requests get to finish and jobs to reach a checkpoint, and then how long threads get to
 * come home. */
static const double CLOSE_SECONDS = 5, STOP_SECONDS = 2;

enum {
    TICK_NANOSECONDS = 25000000,
    EXIT_USAGE = 2
};

static server_config config;
static job_service service;
static job_crew crew;
static http_server server;
static sigset_t awaited_signals;
static double drain_began;

static void prepare_process(void)
{
    sigemptyset(&awaited_signals);
    sigaddset(&awaited_signals, SIGTERM);
    sigaddset(&awaited_signals, SIGINT);
    sigaddset(&awaited_signals, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &awaited_signals, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    process_tune_allocator();
}

/* OpenBLAS takes a processor that is newer than itself for a very old one. */
static void check_blas(void)
{
    bj_instruction_set widest = bj_widest_instruction_set();
    if (widest != BJ_PLAIN_C && strcmp(bj_blas_core_name(), "Prescott") == 0)
        log_warning("OpenBLAS chose its slowest kernels; set OPENBLAS_CORETYPE=%s",
                    widest == BJ_AVX512 ? "SkylakeX" : "Haswell");
}

static void greet(void)
{
    const char *url = server.listener.url;
    log_info("jacobid %s listening address=%s store=%s workers=%zu threads=%zu memory=%zuM "
             "connections=%zu keys=%zu kernels=%s blas=%s",
             bj_version(), config.listen, config.database ? "postgresql" : config.data_dir,
             config.workers, config.threads, config.max_memory >> 20, config.max_connections,
             server.keys.count, bj_instruction_set_name(bj_widest_instruction_set()),
             bj_blas_core_name());
    check_blas();
    printf("jacobid is listening on %s\nTry: curl%s -d '[[2,1],[1,2]]' '%s/v1/jobs?wait=10'\n", url,
           server.keys.count ? " -H \"Authorization: Bearer $KEY\"" : "", url);
    fflush(stdout);
}

/* Returns false if a signal to stop came. */
static bool tick(void)
{
    double now = clock_seconds();
    crew_tick(&crew, now);
    http_tick(&server, now);
    int received = sigtimedwait(&awaited_signals, NULL, &(struct timespec){0, TICK_NANOSECONDS});
    if (received == SIGHUP)
        http_reload_keys(&server);
    return received < 0 || received == SIGHUP;
}

static bool tick_until(bool (*done)(void), double seconds)
{
    for (double end = clock_seconds() + seconds; !done();)
        if (clock_seconds() >= end || !tick())
            return false;
    return true;
}

/* Streams and waits do not count, as they would hold the daemon for as long as they like. */
static bool has_drained(void)
{
    return clock_seconds() >= drain_began + NOTICE_SECONDS && runner_load(crew.runner) == 0 &&
           server.exchanges <= hub_count(&service.hub);
}

static bool work_is_done(void)
{
    return server.exchanges == 0 && runner_load(crew.runner) == 0;
}

static bool threads_are_idle(void)
{
    return runner_load(crew.runner) == 0 && http_try_stop(&server);
}

/* First it is not ready, but goes on serving while the balancer notices and jobs finish. */
static void shut_down(void)
{
    log_info("draining seconds=%g", config.drain);
    service.draining = true;
    drain_began = clock_seconds();
    tick_until(has_drained, config.drain);
    runner_wind_up(crew.runner);
    http_close(&server);
    tick_until(work_is_done, CLOSE_SECONDS);
    runner_hand_back(crew.runner);
    if (!tick_until(threads_are_idle, STOP_SECONDS) || !service_store_is_up(&service)) {
        /* The store is as safe from this as from a crash. */
        log_warning("stopped without waiting for a long computation or for the database");
        _exit(EXIT_SUCCESS);
    }
    crew_stop(&crew);
    service_close(&service);
    log_info("stopped");
}

static int back_up(void)
{
    if (config.database) {
        fputs("jacobid: --backup copies a --data-dir; back up a --database with pg_dump\n", stderr);
        return EXIT_USAGE;
    }
    return store_back_up(config.data_dir, config.backup) ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    mat_helper_offer(argc, argv);
    process_unbind();
    if (terminal_has_command(argc, argv))
        return terminal_run(argc, argv);
    if (!config_read(&config, argc, argv, stderr))
        return EXIT_USAGE;
    if (config.help)
        config_print_help(stdout);
    else if (config.version)
        printf("jacobid %s\n", bj_version());
    if (config.help || config.version)
        return EXIT_SUCCESS;
    if (config.health_check)
        return listener_probe(config.listen) ? EXIT_SUCCESS : EXIT_FAILURE;
    if (config.backup)
        return back_up();

    process_restart_for_openmp(argv);
    prepare_process();
    if (!http_prepare(&server, &config) || !service_open(&service, &config) ||
        !crew_start(&crew, &service) || !http_start(&server, &service))
        _exit(EXIT_FAILURE);
    greet();
    while (tick())
        ;
    shut_down();
    return EXIT_SUCCESS;
}
