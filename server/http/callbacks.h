/* What libmicrohttpd calls, on the HTTP thread. The context of each is the http_server. */
#ifndef JACOBID_HTTP_CALLBACKS_H
#define JACOBID_HTTP_CALLBACKS_H

#include <microhttpd.h>

void http_on_connection(void *server, struct MHD_Connection *connection, void **guarded,
                        enum MHD_ConnectionNotificationCode event);

/* Called with a request's first line. What it returns is the first `*state` of the next two. */
void *http_on_target(void *server, const char *target, struct MHD_Connection *connection);

/* Called with the head, with each part of the body, and then until a response has been queued. */
enum MHD_Result http_on_request(void *server, struct MHD_Connection *connection, const char *path,
                                const char *method, const char *version, const char *bytes,
                                size_t *size, void **state);

void http_on_completion(void *server, struct MHD_Connection *connection, void **state,
                        enum MHD_RequestTerminationCode ending);

#endif
