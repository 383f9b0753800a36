/*
 * A session keeps a team of open devices for each choice of --device and --kernel, and lends it to
 * the jobs that make that choice.
 */
#pragma once

#include <stdatomic.h>

#include "work/library/chaoswalk.h"
#include "work/render/team.h"

struct shared_team {
    struct team team;
    atomic_bool is_lost; /* an abandoned job may hold its turn for ever */

    /* These belong to the session. */
    struct shared_team *next;
    char *devices;
    unsigned borrowers;
    bool is_retired; /* it is lent no more, and closed when its last borrower is done */
};

/* A team with the choices of `model`. Jobs that borrow the same one take turns on it. */
struct shared_team *session_borrow(chaoswalk_session *session, const struct team *model);

/* After a job in which a device failed, the next job opens the devices afresh. */
void session_give_back(chaoswalk_session *session, struct shared_team *shared, bool device_failed);

/* Call it before any use of OpenCL. False in the child of a process that has used it. */
bool session_check_process(struct error *error);
