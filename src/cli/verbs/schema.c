/* The verb `schema`: prints the JSON Schema of scene files. */
#include <stdio.h>
#include <stdlib.h>

#include <tweenray/scene.h>

#include "cli/options/arguments.h"
#include "cli/output/report.h"

static tw_status run_schema(const Arguments *arguments)
{
    (void)arguments;
    tw_error error;
    char *schema = tw_scene_schema(&error);
    if (!schema) {
        return report_error(&error);
    }
    fputs(schema, stdout);
    free(schema);
    return TW_OK;
}

const Verb schema_verb = {
    .name = "schema",
    .operands = "",
    .summary = "print the JSON Schema of scene files",
    .details =
        "Save it, and name it in a scene's \"$schema\": an editor then completes, explains and checks keys.",
    .run = run_schema,
};
