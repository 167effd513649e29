/* The verb `install-addon`: Tweenray becomes one of Blender's render engines. */
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/options/blend_options.h"
#include "cli/output/print.h"
#include "cli/output/report.h"
#include "cli/signals.h"

static tw_status run_install(const Arguments *arguments)
{
    tw_blender_options options;
    if (!blend_options_read(arguments, NULL, &options)) {
        return TW_BAD_INPUT;
    }
    char own_path[PATH_MAX] = "";
    const char *program =
        readlink("/proc/self/exe", own_path, sizeof own_path - 1) > 0 ? own_path : "tweenray";
    signals_catch();
    tw_error error;
    char *folder = tw_blender_install_addon(program, &options, &error);
    if (!folder) {
        return report_error(&error);
    }
    print_line("Installed: ", folder);
    free(folder);
    return TW_OK;
}

const Verb addon_verb = {
    .name = "install-addon",
    .operands = "",
    .summary = "make Tweenray one of Blender's render engines",
    .details =
        "Installs the add-on for this user, and enables it in Blender's preferences. Run it again after "
        "an upgrade of either program.\n\n"
        "  blender -b shot.blend -E TWEENRAY -a",
    .options = {blender_program_options},
    .run = run_install,
};
