/* A job and its events, as the store keeps them. */
#ifndef JACOBID_STORE_JOB_H
#define JACOBID_STORE_JOB_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    JOB_ID_SIZE = 33,    /* 128 random bits in hexadecimal. */
    JOB_OWNER_SIZE = 33, /* Derived from an API key; empty without keys. */
    JOB_BLOB_SIZE = 56,  /* The job's id, the attempt that wrote it, and a checkpoint's number. */
    JOB_EVENT_NAME_SIZE = 24,
    JOB_EVENT_SIZE = 1024,
    JOB_MAX_LOSSES = 3,
};

#define JOB_DAMAGED_CODE "damaged_job"
#define JOB_DAMAGED_DETAIL                                                                         \
    "What the store holds of this job is damaged or missing, so it is not used. Submit the job "   \
    "again, and tell the operator."

typedef enum job_status {
    JOB_QUEUED,
    JOB_RUNNING,
    JOB_SUCCEEDED,
    JOB_UNCONVERGED,
    JOB_FAILED,
    JOB_CANCELLED,
    JOB_STATUS_COUNT,
} job_status;

/* A job's request until it ends, and then its result if it has one: a text, then raw data.
 * A small payload lies in the job's row, and a large one in a blob. */
typedef struct job_payload {
    size_t text_size, data_size;
    char blob[JOB_BLOB_SIZE]; /* Empty for a small payload, */
    char *bytes;              /* whose bytes are here, from malloc, if they were asked for. */
    uint64_t *sums;           /* So are the checksums of its pieces, */
    bool unsealed;            /* unless format 1 stored it and it has none yet. */
} job_payload;

/* The state from which a later attempt can go on. All zeros if there is none. */
typedef struct job_checkpoint {
    char blob[JOB_BLOB_SIZE];
    size_t size;
} job_checkpoint;

typedef struct job_error {
    char code[48];
    char detail[512];
} job_error;

/* Times are milliseconds since 1970 on the store's clock, and 0 before they have come. */
typedef struct job_record {
    int64_t serial; /* Rises with each job. */
    char id[JOB_ID_SIZE];
    char owner[JOB_OWNER_SIZE];
    job_status status;
    size_t n;
    size_t memory;      /* What running it takes. */
    int64_t attempt;    /* Rises with each claim, and fences the writes of earlier ones. */
    int64_t losses;     /* Attempts whose worker vanished. */
    int64_t last_event; /* The highest id of a stored event. */
    int64_t created_at, started_at, finished_at;
    char progress[384]; /* The last sweep event of this attempt, or empty. */
    job_error error;    /* If it failed. */
    job_payload payload;
    job_checkpoint checkpoint;
    bool unsealed; /* Format 1 stored it, and it has no checksums yet. */
    bool damaged;  /* Its row fails its checksum, so it reads as failed, with no payload. */
} job_record;

/* Event 1, that the job is queued, and the two events at its end follow from the job's record. Only
 * the ones between are stored. Their ids rise, but may skip. */
typedef enum job_event_kind {
    EVENT_STARTED,
    EVENT_NAMED,    /* A worker's: `name` is such as "sweep", and `data` is JSON. */
    EVENT_REQUEUED, /* `data` is the reason: "worker_lost" or "handed_back". */
} job_event_kind;

typedef struct job_event {
    int64_t id;
    job_event_kind kind;
    int64_t attempt;
    int64_t time;
    const char *name, *data;
} job_event;

const char *job_status_name(job_status status);

/* JOB_STATUS_COUNT if there is none of that name. */
job_status job_status_named(const char *name);

/* Whether it should end in less time than a commit takes. */
bool job_is_tiny(const job_record *job);

bool job_has_ended(const job_record *job);
bool job_has_result(const job_record *job);

/* The id of the newest event so far, the unstored ones included. */
int64_t job_newest_event(const job_record *job);

size_t job_payload_size(const job_payload *payload);

/* Frees what a payload holds in memory. It may be called again. */
void job_payload_free(job_payload *payload);

#endif
