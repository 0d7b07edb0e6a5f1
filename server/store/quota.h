/* The quota on disk space. Adding up a store reads every job, so the sums are kept for a while, and
 * raised with each job that is admitted. They can only be too high, but for what other replicas
 * have admitted meanwhile. */
#ifndef JACOBID_STORE_QUOTA_H
#define JACOBID_STORE_QUOTA_H

#include "server/store/backend.h"

/* Counts a new job against the quota, or refuses it. For the session of a transaction. */
store_status quota_charge(store_session *session, const job_record *job,
                          const store_admission *admission);

#endif
