/* One run of Blender with our Python in it, watched for crashes and hangs.
 *
 * Its standard input is a socket. We write a line for each scene to export: the file's name, then the frames.
 * It answers in the form of blender/fields.h:
 *
 *   started NANOSECONDS, executable PATH   before it opens the file
 *   opened plain|scripted                  after that
 *   alive FRAME                            at any time
 *   data NAME, read PATH, warning TEXT, note TEXT and the output settings, then done NAME   for each line
 *   has PATH, lacks PATH                   among those: each object and material, as "objects.NAME"
 *   error TEXT, or failure TEXT            bad input, or a fault of the system, after which it ends */
#ifndef BLENDER_SESSION_H
#define BLENDER_SESSION_H

#include "base/child.h"
#include "base/memory.h"

#define SESSION_FOLDER_PREFIX "session-"

typedef ARRAY(const char *) TextList;

/* Asked while we wait. Either function may be NULL. */
typedef struct {
    bool (*is_cancelled)(void *user);
    void *user;
} CancelCheck;

typedef struct {
    const char *program;
    const char *subject; /* the file that errors name; may be NULL */
    const char *folder; /* the session makes its own in here, for the package and Blender's temporary files */
    const char *const *arguments; /* after the program and -b; ends with NULL */
    const char *const *variables; /* each "NAME=VALUE"; ends with NULL */
    double timeout;               /* as in tw_blender_options */
    CancelCheck cancel;
} SessionRequest;

/* Not running when zeroed. */
typedef struct {
    Child child;
    Arena arena;
    const char *subject;
    const char *own_folder;
    double timeout;
    CancelCheck cancel;
    Text received;   /* and not yet taken */
    size_t examined; /* the bytes of that which hold no last field */
    bool has_started;
    bool has_opened;
} BlenderSession;

/* Python for --python-expr that lets later ones import the package. */
extern const char SESSION_PREAMBLE[];

/* Call session_stop() whatever the result. The subject must outlive the session. */
bool session_start(BlenderSession *session, const SessionRequest *request, tw_error *error);
bool session_is_running(const BlenderSession *session);

/* If Blender has ended, session_receive() tells why. */
void session_send(const BlenderSession *session, const Text *line);

/* Waits for the fields up to the next "done". Release them with free(answer->data). */
bool session_receive(BlenderSession *session, CancelCheck cancel, Text *answer, tw_error *error);

/* Ends Blender and whatever it started, and removes the session's folder. */
void session_stop(BlenderSession *session);

#endif
