#include "work/library/session.h"

#include <stdlib.h>
#include <string.h>

#include "system/process.h"

/* Nothing is allocated under the mutex, since a thread that runs out of memory would keep it. */
struct chaoswalk_session {
    struct mutex mutex;
    struct shared_team *teams;
};

/* The process that has used OpenCL, or 0. A driver's threads do not survive a fork. */
static _Atomic int64_t opencl_process;

static bool is_forked_child(void)
{
    return opencl_process && opencl_process != system_process_id();
}

bool session_check_process(struct error *error)
{
    if (is_forked_child())
        return fail(
            error, STATUS_DEVICE,
            "OpenCL does not work in a process that was forked after its parent had used it; "
            "use threads, or start processes afresh (in Python, by the method 'spawn')");
    opencl_process = system_process_id();
    return true;
}

chaoswalk_session *chaoswalk_session_new(void)
{
    chaoswalk_session *session = malloc(sizeof *session);
    if (session)
        *session = (chaoswalk_session){.mutex = MUTEX_INITIALIZER};
    return session;
}

static void close_team(struct shared_team *shared)
{
    team_close(&shared->team);
    free(shared->devices);
    free(shared);
}

void chaoswalk_session_free(chaoswalk_session *session)
{
    if (!session)
        return;
    while (session->teams && !is_forked_child()) {
        struct shared_team *shared = session->teams;
        session->teams = shared->next;
        if (!shared->is_lost)
            close_team(shared);
    }
    free(session);
}

static bool can_serve(const struct shared_team *shared, const struct team *model)
{
    const char *ours = shared->devices, *wanted = model->wanted;
    const bool same_devices = ours && wanted ? strcmp(ours, wanted) == 0 : ours == wanted;
    return same_devices && shared->team.kernel.kind == model->kernel.kind &&
           shared->team.memory_cap == model->memory_cap && !shared->is_retired && !shared->is_lost;
}

struct shared_team *session_borrow(chaoswalk_session *session, const struct team *model)
{
    struct shared_team *fresh = NEW(struct shared_team, 1);
    fresh->devices = model->wanted ? allocated(strdup(model->wanted)) : NULL;
    fresh->team = (struct team){.wanted = fresh->devices,
                                .kernel = model->kernel,
                                .memory_cap = model->memory_cap,
                                .turn = TURN_INITIALIZER};

    mutex_lock(&session->mutex);
    struct shared_team **link = &session->teams;
    while (*link && !can_serve(*link, model))
        link = &(*link)->next;
    if (!*link)
        *link = fresh;
    struct shared_team *shared = *link;
    shared->borrowers++;
    mutex_unlock(&session->mutex);

    if (shared != fresh)
        close_team(fresh);
    return shared;
}

void session_give_back(chaoswalk_session *session, struct shared_team *shared, bool device_failed)
{
    mutex_lock(&session->mutex);
    shared->borrowers--;
    shared->is_retired = shared->is_retired || device_failed;
    const bool closes = shared->is_retired && shared->borrowers == 0;
    if (closes) {
        struct shared_team **link = &session->teams;
        while (*link != shared)
            link = &(*link)->next;
        *link = shared->next;
    }
    mutex_unlock(&session->mutex);
    if (closes)
        close_team(shared);
}
