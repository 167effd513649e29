/* Fits the stage to the action. */
#include "stage/stage.h"

const char *stage_backdrop(void)
{
    return "{\"objects\": {}}";
}

void stage_scene(Reader *reader)
{
    (void)reader;
}
