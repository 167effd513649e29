/* Has Blender install the add-on. */
#include <string.h>

#include <tweenray/blender.h>

#include "base/folder.h"
#include "base/options.h"
#include "blender/fields.h"
#include "blender/program.h"
#include "blender/python_files.h"
#include "blender/session.h"

/* Unlike an export, this starts Blender with the user's preferences, which it then saves again. */
static bool run_installer(Arena *arena, const char *program, const tw_blender_options *options, Text *answer,
                          tw_error *error)
{
    const char *const call = "from " PYTHON_PACKAGE ".driver import installer; installer.install()";
    const char *const arguments[] = {"--python-expr", SESSION_PREAMBLE, "--python-expr", call, NULL};
    const char *const variables[] = {arena_format(arena, "TWEENRAY_EXPORT_PROGRAM=%s", program), NULL};
    if (!variables[0]) {
        return fail_memory(error);
    }
    const SessionRequest request = {.program = blender_program_find(arena, options->program, error),
                                    .folder = folder_temporary(),
                                    .arguments = arguments,
                                    .variables = variables,
                                    .timeout = options->timeout,
                                    .cancel = {options->is_cancelled, options->user}};
    BlenderSession session = {0};
    bool ok = request.program && session_start(&session, &request, error) &&
              session_receive(&session, (CancelCheck){0}, answer, error);
    session_stop(&session);
    return ok;
}

char *tw_blender_install_addon(const char *program, const tw_blender_options *options, tw_error *error)
{
    tw_blender_options chosen;
    Arena arena = {0};
    Text answer = {0};
    char *folder = NULL;
    if (options_copy(&chosen, sizeof chosen, options, error) &&
        run_installer(&arena, program ? program : "tweenray", &chosen, &answer, error)) {
        folder = strdup(fields_get(&answer, "done"));
        if (!folder) {
            (void)fail_memory(error);
        }
    }
    free(answer.data);
    arena_free(&arena);
    return folder;
}
