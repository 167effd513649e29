/* Blender's rules for naming what it renders. */
#include "cli/verbs/blender_output.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "cli/output/report.h"

typedef struct {
    const char *name;
    const char *extension;
    tw_file_format format; /* TW_FILE_BY_NAME for a video */
} BlenderFormat;

/* The first row of a name gives the extension that is added. */
static const BlenderFormat FORMATS[] = {
    {"PNG", ".png", TW_FILE_PNG},
    {"JPEG", ".jpg", TW_FILE_JPEG},
    {"JPEG", ".jpeg", TW_FILE_JPEG},
    {"TIFF", ".tif", TW_FILE_TIFF},
    {"TIFF", ".tiff", TW_FILE_TIFF},
    {"OPEN_EXR", ".exr", TW_FILE_EXR},
    {"OPEN_EXR_MULTILAYER", ".exr", TW_FILE_EXR},
    {"EXR", ".exr", TW_FILE_EXR},
    {"MULTILAYER", ".exr", TW_FILE_EXR},
    {"FFMPEG", ".mp4", TW_FILE_BY_NAME},
    {"FFMPEG", ".webm", TW_FILE_BY_NAME},
    {"FFMPEG", ".mov", TW_FILE_BY_NAME},
    {"FFMPEG", ".gif", TW_FILE_BY_NAME},
    {"MPEG", ".mp4", TW_FILE_BY_NAME},
};

static const BlenderFormat *find_format(const char *word)
{
    for (size_t i = 0; word && i < sizeof FORMATS / sizeof FORMATS[0]; i++) {
        if (strcasecmp(word, FORMATS[i].name) == 0 || strcasecmp(word, FORMATS[i].extension) == 0) {
            return &FORMATS[i];
        }
    }
    return NULL;
}

static const char *name_in(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* "//" stands for the scene's folder. Returns the file's name, which is left to print. */
static const char *print_folder(FILE *stream, const char *given, const char *scene)
{
    const char *scene_name = name_in(scene);
    if (!given) {
        const char *dot = strrchr(scene_name, '.');
        fprintf(stream, "out/%.*s/", (int)(dot ? (size_t)(dot - scene_name) : strlen(scene_name)),
                scene_name);
        return "";
    }
    if (strncmp(given, "//", 2) == 0) {
        char *here = scene[0] == '/' ? NULL : getcwd(NULL, 0);
        fprintf(stream, "%s%s%.*s", here ? here : "", here ? "/" : "", (int)(scene_name - scene), scene);
        free(here);
        given += 2;
    }
    fprintf(stream, "%.*s", (int)(name_in(given) - given), given);
    return name_in(given);
}

/* A name with no # gets four. Then the format's extension is added, or replaces another format's. */
static void print_frame_name(FILE *stream, const char *name, const BlenderFormat *format, bool adds_extension)
{
    bool is_numbered = strchr(name, '#') != NULL;
    const char *dot = strrchr(name, '.');
    const BlenderFormat *named = is_numbered ? find_format(dot) : NULL;
    if (named && named->format == format->format) {
        adds_extension = false;
    }
    size_t length = named && adds_extension ? (size_t)(dot - name) : strlen(name);
    fprintf(stream, "%.*s%s%s", (int)length, name, is_numbered ? "" : "####",
            adds_extension ? format->extension : "");
}

/* A video that is not named in full is named after its first and last frames. */
static void print_video_name(FILE *stream, const char *name, const BlenderFormat *format, tw_frames frames)
{
    const char *dot = strrchr(name, '.');
    const BlenderFormat *named = find_format(dot);
    bool has_extension = named && named->format == TW_FILE_BY_NAME;
    int start = (int)strcspn(name, "#");
    int digits = (int)strspn(name + start, "#");
    fprintf(stream, "%.*s", start, name);
    if (digits > 0 || !has_extension) {
        int width = digits > 0 ? digits : 4;
        fprintf(stream, "%.*d-%.*d", width, (int)frames.numbers[0], width,
                (int)frames.numbers[frames.count - 1]);
    }
    fprintf(stream, "%s%s", name + start + digits, has_extension ? "" : format->extension);
}

static const BlenderFormat *saved_format(const tw_blender_output *saved)
{
    bool is_webm = strcmp(saved->format, "FFMPEG") == 0 && strcmp(saved->container, "WEBM") == 0;
    return find_format(is_webm ? ".webm" : saved->format);
}

/* From -F, or else the name that -o gives, or else the file's own settings. NULL once it has said why not. */
static const BlenderFormat *choose_format(const Arguments *arguments, const tw_blender_output *saved)
{
    const char *given = argument_text(arguments, "--render-output");
    const char *name = argument_text(arguments, "--render-format");
    const BlenderFormat *format = find_format(name ? name : given ? strrchr(given, '.') : NULL);
    if (!name && !format) {
        name = saved ? saved->format : FORMATS[0].name;
        format = saved ? saved_format(saved) : &FORMATS[0];
    }
    if (!format) {
        report_usage("cannot write the format \"%s\"; -F takes PNG, JPEG, TIFF, OPEN_EXR, "
                     "OPEN_EXR_MULTILAYER or FFMPEG",
                     name);
    }
    return format;
}

/* False if that is an error. */
static bool report_container(const Arguments *arguments, const tw_blender_output *saved)
{
    if (strcmp(saved->container, "MPEG4") == 0 || strcmp(saved->container, "WEBM") == 0) {
        return true;
    }
    tw_error problem = {.status = argument_given(arguments, "--strict") ? TW_BAD_INPUT : TW_OK};
    snprintf(problem.file, sizeof problem.file, "%s", arguments->operands[0]);
    snprintf(problem.message, sizeof problem.message, "the container %s is not written; the video is an .mp4",
             saved->container);
    if (problem.status == TW_OK) {
        report_warning(&problem);
        return true;
    }
    report_error(&problem);
    return false;
}

tw_status blender_output_read(const Arguments *arguments, const tw_blender_output *saved,
                              tw_sequence_options *options, char **name)
{
    const char *given = argument_text(arguments, "--render-output");
    given = given || !saved ? given : saved->path;
    const BlenderFormat *format = choose_format(arguments, saved);
    if (!format) {
        return TW_BAD_INPUT;
    }
    if (saved && format->format == TW_FILE_BY_NAME && !(given && find_format(strrchr(given, '.'))) &&
        !report_container(arguments, saved)) {
        return TW_BAD_INPUT;
    }
    if (saved && !saved->overwrites && format->format != TW_FILE_BY_NAME &&
        argument_given(arguments, "--render-anim")) {
        options->mode = TW_SEQUENCE_RESUME;
    }
    int adds_extension = !saved || saved->adds_extension;
    if (!argument_integer(arguments, "--use-extension", 0, 1, &adds_extension)) {
        return TW_BAD_INPUT;
    }
    size_t size = 0;
    FILE *stream = open_memstream(name, &size);
    if (!stream) {
        return report_no_memory();
    }
    const char *file_name = print_folder(stream, given, arguments->operands[0]);
    if (format->format == TW_FILE_BY_NAME) {
        print_video_name(stream, file_name, format, options->frames);
    } else {
        print_frame_name(stream, file_name, format, adds_extension);
    }
    if (fclose(stream) != 0 || !*name) {
        return report_no_memory();
    }
    options->output = *name;
    options->format = format->format;
    return TW_OK;
}
