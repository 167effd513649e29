/* How every Tweenray function reports failure. The library never prints and never exits. */
#ifndef TWEENRAY_ERROR_H
#define TWEENRAY_ERROR_H

#if defined(__GNUC__)
#define TW_API __attribute__((visibility("default")))
#else
#define TW_API
#endif

/* The first four are also the program's exit statuses. */
typedef enum tw_status {
    TW_OK = 0,
    TW_DIFFERENT = 1, /* images differ or frames are missing */
    TW_BAD_INPUT = 2, /* a file, an option or a value is wrong */
    TW_SYSTEM = 3,    /* the disk, the memory or the scheduler failed */
    TW_CANCELLED = 4  /* the caller asked to stop */
} tw_status;

#define TW_ERROR_TEXT_SIZE 1024

/* What went wrong, and where. It owns no memory, so it can live on the stack and be copied. */
typedef struct tw_error {
    tw_status status;
    int line;                         /* from 1; 0 where the file has no lines */
    int column;                       /* from 1, in characters; 0 if unknown */
    char file[TW_ERROR_TEXT_SIZE];    /* empty where no file is at fault */
    char message[TW_ERROR_TEXT_SIZE]; /* UTF-8, one line, no full stop */
} tw_error;

#endif
