/* The verb `new`: writes a scene to start from. */
#include <errno.h>
#include <string.h>

#include <tweenray/scene.h>

#include "cli/options/arguments.h"
#include "cli/output/print.h"
#include "cli/output/report.h"

static tw_status report_unwritten(const char *path, int cause)
{
    tw_error error = {.status = cause == EEXIST ? TW_BAD_INPUT : TW_SYSTEM};
    snprintf(error.file, sizeof error.file, "%s", path);
    snprintf(error.message, sizeof error.message, "cannot write it: %s",
             cause == EEXIST ? "it is there already; give another name" : strerror(cause));
    return report_error(&error);
}

static tw_status run_new(const Arguments *arguments)
{
    const char *path = arguments->operand_count ? arguments->operands[0] : "scene.json";
    if (strcmp(path, "-") == 0) {
        fputs(tw_scene_starter(), stdout);
        return TW_OK;
    }
    FILE *file = fopen(path, "wx");
    if (!file) {
        return report_unwritten(path, errno);
    }
    bool is_written = fputs(tw_scene_starter(), file) >= 0;
    if (fclose(file) != 0 || !is_written) {
        int cause = errno;
        remove(path);
        return report_unwritten(path, cause);
    }
    printf("Wrote ");
    print_plain(stdout, path);
    printf(", which `tweenray render` draws.\n");
    return TW_OK;
}

const Verb new_verb = {
    .name = "new",
    .operands = "[FILE]",
    .most_operands = 1,
    .summary = "write a small commented scene to start from",
    .details = "FILE is scene.json by default, and - prints the scene. A file that exists is never replaced.",
    .run = run_new,
};
