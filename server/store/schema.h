/* The store's tables. A new store is made as format 1 and then migrated like any other, so there
 * is one way to reach today's format. A step that has been released never changes. */
#ifndef JACOBID_STORE_SCHEMA_H
#define JACOBID_STORE_SCHEMA_H

#include "server/store/statements.h"

enum {
    STORE_FORMAT = 2
};

/* Step k leads from format k, where 0 is an empty database, to the next. Run it in a transaction.
 */
extern const sql_statement schema_steps[STORE_FORMAT];

#endif
