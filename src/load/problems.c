/* Words a load's errors and warnings, and hands them to the caller. */
#include <stdio.h>
#include <string.h>

#include "base/c_locale.h"
#include "base/utf8.h"
#include "load/reader.h"

enum {
    PATH_SIZE = 320
};

/* Appends "objects.ball.translation.1", or as much as fits. */
static void add_path(char path[PATH_SIZE], const Json *json)
{
    if (!json || !json->parent) {
        return;
    }
    add_path(path, json->parent);
    size_t size = strlen(path);
    if (json->key) {
        snprintf(path + size, PATH_SIZE - size, "%s%s", size ? "." : "", json->key);
    } else {
        snprintf(path + size, PATH_SIZE - size, "%s%td", size ? "." : "", json - json->parent->items);
    }
}

/* Names come from strangers: they must not break the line, steer a terminal, or end in half a character. */
static void make_printable(char *text)
{
    for (size_t left = strlen(text); left > 0;) {
        size_t length = utf8_length(text, left);
        if (length == 0 || (unsigned char)*text < ' ' || *text == '\x7F') {
            *text = '?';
            length = 1;
        }
        text += length;
        left -= length;
    }
}

static void deliver(SceneReader *reader, tw_error *problem)
{
    make_printable(problem->message);
    if (problem->status != TW_OK && (reader->error_count++ == 0 || problem->status == TW_SYSTEM)) {
        reader->first_error = *problem;
    }
    if (reader->options->on_problem) {
        reader->options->on_problem(reader->options->user, problem);
    }
}

static void report(SceneReader *reader, tw_status status, Location where, const Json *subject,
                   const char *message)
{
    status = status == TW_OK && reader->options->strict ? TW_BAD_INPUT : status;
    if (reader->stopped || (status == TW_OK && reader->warning_count++ >= READER_MOST_PROBLEMS)) {
        return;
    }
    char path[PATH_SIZE] = "";
    add_path(path, subject);
    tw_error problem;
    error_set(&problem, status, where, "%s%s%s", path, path[0] ? ": " : "", message);
    deliver(reader, &problem);
    reader->stopped = status == TW_SYSTEM;
    if ((status == TW_OK ? reader->warning_count : reader->error_count) == READER_MOST_PROBLEMS) {
        error_set(&problem, status, (Location){.file = where.file}, "there may be more %s than these %d",
                  status == TW_OK ? "warnings" : "errors", READER_MOST_PROBLEMS);
        deliver(reader, &problem);
        reader->stopped = status != TW_OK;
    }
}

static Location place_of(const SceneReader *reader, const Json *json)
{
    return json ? json->where : (Location){.file = reader->scene->path};
}

/* The body of a function whose last named parameter is `format`. */
#define REPORT_FORMATTED(status, where, subject)                                                             \
    char message[TW_ERROR_TEXT_SIZE];                                                                        \
    va_list arguments;                                                                                       \
    va_start(arguments, format);                                                                             \
    c_locale_format(message, sizeof message, format, arguments);                                             \
    va_end(arguments);                                                                                       \
    report(reader, status, where, subject, message)

void reader_add_error(SceneReader *reader, const Json *json, const char *format, ...)
{
    REPORT_FORMATTED(TW_BAD_INPUT, place_of(reader, json), json);
}

void reader_add_key_error(SceneReader *reader, const Json *member, const char *format, ...)
{
    REPORT_FORMATTED(TW_BAD_INPUT, member->where, member->parent);
}

void reader_warn(SceneReader *reader, const Json *json, const char *format, ...)
{
    REPORT_FORMATTED(TW_OK, place_of(reader, json), json);
}

void reader_warn_at(SceneReader *reader, Location where, const char *format, ...)
{
    REPORT_FORMATTED(TW_OK, where, NULL);
}

void reader_note_at(SceneReader *reader, Location where, const char *format, ...)
{
    char message[TW_ERROR_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    c_locale_format(message, sizeof message, format, arguments);
    va_end(arguments);
    tw_error note;
    error_set(&note, TW_OK, where, "%s", message);
    make_printable(note.message);
    if (reader->options->on_note) {
        reader->options->on_note(reader->options->user, &note);
    }
}

void reader_add_failure(SceneReader *reader, const Json *json, const tw_error *error)
{
    Location own = {error->file, error->line, error->column};
    bool is_placed = error->file[0] || !json;
    report(reader, error->status, is_placed ? own : json->where, is_placed ? NULL : json, error->message);
}

void reader_set_out_of_memory(SceneReader *reader)
{
    report(reader, TW_SYSTEM, place_of(reader, NULL), NULL, "out of memory");
}
