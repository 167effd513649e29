/* Runs Blender, and waits for its answers. */
#include "blender/session.h"

#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/folder.h"
#include "base/word.h"
#include "blender/activity.h"
#include "blender/exit_cause.h"
#include "blender/program.h"
#include "blender/python_files.h"

enum {
    POLLS_PER_SECOND = 20,
    USUAL_TIMEOUT = 600, /* seconds */
    MOST_IDLE_SECONDS = 30,
    RECEIVE_SIZE = 16384
};

const char SESSION_PREAMBLE[] = "import os, sys; sys.path.append(os.environ['TWEENRAY_PYTHON']); "
                                "sys.dont_write_bytecode = True";

static bool add_all(TextList *list, const char *const *texts)
{
    for (; *texts; texts++) {
        if (!ARRAY_PUSH(list, *texts)) {
            return false;
        }
    }
    return true;
}

static bool is_replaced(const TextList *variables, size_t count, const char *variable)
{
    size_t length = strcspn(variable, "=") + 1;
    for (size_t i = 0; i < count; i++) {
        if (strncmp(variables->items[i], variable, length) == 0) {
            return true;
        }
    }
    return false;
}

/* NumPy would start a thread for each core, which the exporter has no use for. Blender finds a script from
 * $PWD, which is out of date unless a shell started us. */
static bool list_variables(BlenderSession *session, const SessionRequest *request, TextList *variables)
{
    char here[PATH_MAX];
    const char *own[] = {"OPENBLAS_NUM_THREADS=1",
                         arena_format(&session->arena, "PWD=%s", getcwd(here, sizeof here) ? here : "/"),
                         arena_format(&session->arena, "TMPDIR=%s", session->own_folder),
                         arena_format(&session->arena, "XDG_CACHE_HOME=%s", session->own_folder),
                         arena_format(&session->arena, "TWEENRAY_PYTHON=%s", session->own_folder),
                         blender_program_search_path(&session->arena, request->program),
                         NULL};
    bool ok = own[1] && own[2] && own[3] && own[4] && own[5] && add_all(variables, own) &&
              add_all(variables, request->variables);
    size_t count = variables->count;
    for (char **variable = environ; ok && variable && *variable; variable++) {
        ok = is_replaced(variables, count, *variable) || ARRAY_PUSH(variables, *variable);
    }
    return ok && ARRAY_PUSH(variables, NULL);
}

bool session_start(BlenderSession *session, const SessionRequest *request, tw_error *error)
{
    *session =
        (BlenderSession){.subject = request->subject, .timeout = request->timeout, .cancel = request->cancel};
    session->own_folder = folder_make_unique(&session->arena, request->folder, SESSION_FOLDER_PREFIX, error);
    if (!session->own_folder || !python_files_unpack(session->own_folder, error)) {
        return false;
    }
    const char *const first[] = {request->program, "-b", "-noaudio", "--python-exit-code", "1", NULL};
    TextList arguments = {0};
    TextList variables = {0};
    bool ok = (add_all(&arguments, first) && add_all(&arguments, request->arguments) &&
               ARRAY_PUSH(&arguments, NULL) && list_variables(session, request, &variables)) ||
              fail_memory(error);
    ok = ok && child_start_with(&session->child, arguments.items, variables.items, error);
    free(arguments.items);
    free(variables.items);
    return ok;
}

bool session_is_running(const BlenderSession *session)
{
    return session->child.process != 0;
}

void session_send(const BlenderSession *session, const Text *line)
{
    (void)child_send(&session->child, line->data, line->size);
}

/* It stays a zombie, so that its number cannot pass to another process before the group is killed. */
static bool has_ended(const BlenderSession *session)
{
    siginfo_t news = {0};
    return waitid(P_PID, (id_t)session->child.process, &news, WEXITED | WNOHANG | WNOWAIT) != 0 ||
           news.si_pid != 0;
}

static bool explain_end(BlenderSession *session, tw_error *error)
{
    Text printout = {0};
    Text messages = {0};
    kill(-session->child.process, SIGKILL);
    int status = child_wait(&session->child, &printout, &messages);
    const BlenderExit end = {status, printout.data ? printout.data : "", messages.data ? messages.data : "",
                             session->has_started && !session->has_opened};
    exit_cause_explain(&end, session->subject, error);
    free(printout.data);
    free(messages.data);
    return false;
}

/* Looks at the whole fields that are new. `answer` stays empty unless one of them ends it. */
static bool take_answer(BlenderSession *session, Text *answer, tw_error *error)
{
    Text *received = &session->received;
    while (session->examined < received->size) {
        const char *field = received->data + session->examined;
        size_t end = session->examined + strlen(field) + 1;
        if (end > received->size) {
            break;
        }
        session->examined = end;
        session->has_started = session->has_started || word_after(field, "started ");
        session->has_opened = session->has_opened || word_after(field, "opened ");
        bool is_error = word_after(field, "error ") != NULL;
        if (is_error || word_after(field, "failure ")) {
            error_set(error, is_error ? TW_BAD_INPUT : TW_SYSTEM, (Location){.file = session->subject}, "%s",
                      strchr(field, ' ') + 1);
            return false;
        }
        if (word_after(field, "done ")) {
            text_add_bytes(answer, received->data, end);
            received->size -= end;
            memmove(received->data, received->data + end, received->size + 1);
            session->examined = 0;
            return !answer->failed || fail_memory(error);
        }
    }
    return true;
}

/* Waits for one poll's time at most. A closed socket is not yet Blender's end, and would return at once. */
static bool receive_more(BlenderSession *session)
{
    struct pollfd socket = {.fd = session->child.feed, .events = POLLIN};
    if (poll(&socket, 1, 1000 / POLLS_PER_SECOND) <= 0) {
        return false;
    }
    char block[RECEIVE_SIZE];
    ssize_t count = recv(socket.fd, block, sizeof block, MSG_DONTWAIT);
    if (count <= 0) {
        poll(NULL, 0, 1000 / POLLS_PER_SECOND);
        return false;
    }
    text_add_bytes(&session->received, block, (size_t)count);
    return true;
}

/* It counts polls and not the clock, so that a job that was suspended does not seem to hang. */
typedef struct {
    long polls;
    int idle_seconds;
    uint64_t ticks;
} Silence;

static bool check_for_hang(const BlenderSession *session, Silence *silence, tw_error *error)
{
    double seconds = (double)++silence->polls / POLLS_PER_SECOND;
    if (session->timeout <= 0 && silence->polls % POLLS_PER_SECOND == 0) {
        bool is_active = process_group_is_active(session->child.process, &silence->ticks);
        silence->idle_seconds = is_active ? 0 : silence->idle_seconds + 1;
    }
    if (seconds < (session->timeout > 0 ? session->timeout : USUAL_TIMEOUT) &&
        silence->idle_seconds < MOST_IDLE_SECONDS) {
        return true;
    }
    error_set(
        error, TW_SYSTEM, (Location){.file = session->subject},
        "Blender hangs: it gave no answer for %.3g s, and was stopped; --blender-timeout allows it more",
        seconds);
    return false;
}

static bool is_cancelled(CancelCheck check)
{
    return check.is_cancelled && check.is_cancelled(check.user);
}

bool session_receive(BlenderSession *session, CancelCheck cancel, Text *answer, tw_error *error)
{
    *answer = (Text){0};
    Silence silence = {0};
    while (take_answer(session, answer, error)) {
        if (answer->size > 0) {
            return true;
        }
        if (is_cancelled(cancel) || is_cancelled(session->cancel)) {
            return fail_with(error, TW_CANCELLED, "cancelled");
        }
        if (session->received.failed) {
            return fail_memory(error);
        }
        bool was_over = has_ended(session);
        if (receive_more(session)) {
            silence = (Silence){0};
        } else if (was_over) {
            return explain_end(session, error);
        } else if (!check_for_hang(session, &silence, error)) {
            return false;
        }
    }
    return false;
}

void session_stop(BlenderSession *session)
{
    if (session_is_running(session)) {
        kill(-session->child.process, SIGKILL);
        child_stop(&session->child);
    }
    if (session->own_folder) {
        folder_discard(session->own_folder);
    }
    free(session->received.data);
    arena_free(&session->arena);
    *session = (BlenderSession){0};
}
