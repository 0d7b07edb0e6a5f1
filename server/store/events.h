/* The rows of a job's events. */
#ifndef JACOBID_STORE_EVENTS_H
#define JACOBID_STORE_EVENTS_H

#include "server/store/backend.h"

/* The job must be locked, or else be the last that this transaction has inserted, with serial 0.
 * `event` lacks its attempt and time. */
void events_insert(store_session *session, const job_record *job, job_event event);
void events_insert_named(store_session *session, const job_record *job, const store_events *events);

/* Brings the job's last event and its progress up to date with these. */
void events_note(job_record *job, const store_events *events);

#endif
