#include "server/jobs/crew.h"

#include <errno.h>
#include <string.h>

#include "server/support/log.h"

static void tell_runner(void *runner, const char *id, store_news news)
{
    if (news == NEWS_ENDED)
        runner_abandon(runner, id);
    else if (news == NEWS_QUEUED)
        runner_nudge(runner);
}

bool crew_start(job_crew *crew, job_service *service)
{
    *crew = (job_crew){.service = service, .runner = runner_create(service)};
    service->hear = tell_runner;
    service->hearer = crew->runner;
    if (crew->runner &&
        (service->scribe = scribe_start(service->store, runner_claims(crew->runner))) &&
        (crew->keeper = keeper_start(service, crew->runner)))
        return true;
    log_error("cannot start threads: %s", strerror(errno));
    return false;
}

void crew_tick(job_crew *crew, double now)
{
    hub_tick(&crew->service->hub, now);
    runner_tick(crew->runner, now);
    budget_tick(&crew->service->memory, now);
}

void crew_stop(job_crew *crew)
{
    keeper_stop(crew->keeper);
    scribe_stop(crew->service->scribe);
    runner_free(crew->runner);
}
